#pragma once

#include <filesystem>
#include <string_view>

namespace panelfleet::config {

// Where a console keeps its state unless its config says so: in systemd's StateDirectory, or else
// the user's state folder. No two consoles can run with the same config and the same --listen, so
// those give the file its name.
std::filesystem::path console_state_file(const std::filesystem::path& config_file,
                                         std::string_view listen_flag);

}  // namespace panelfleet::config
