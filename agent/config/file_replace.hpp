#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet::config {

enum class Replacement { done, changed_meanwhile };

// Gives a file new bytes in one step that survives a power cut, unless it no longer holds
// `expected`, where nothing means that there is no file. It follows symbolic links, and keeps the
// mode and, as far as this user may give them, the owner and group. A new file takes them from
// `model`. It blocks.
Expected<Replacement> replace_file(const std::filesystem::path& file,
                                   std::optional<std::string_view> expected, std::string_view bytes,
                                   const std::filesystem::path& model = {});

}  // namespace panelfleet::config
