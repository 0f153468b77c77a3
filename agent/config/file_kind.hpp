#pragma once

#include <filesystem>
#include <string_view>

namespace panelfleet::config {

enum class FileKind { agent_config, client_config, inventory, schedule, policy };

// What a file is meant to be, however broken it is: by its name, and by its keys if it has any.
FileKind guess_kind(std::string_view bytes, const std::filesystem::path& file);

}  // namespace panelfleet::config
