#pragma once

#include <filesystem>
#include <string>

#include "core/expected.hpp"

namespace panelfleet::config {

inline constexpr size_t mebibyte = size_t{1024} * 1024;
inline constexpr size_t max_inventory_size = 16 * mebibyte;
inline constexpr size_t max_file_size = mebibyte;

// The bytes of a regular file. Never blocks on a pipe or a device. The error starts with `file: `.
Expected<std::string> read_file(const std::filesystem::path& file, size_t limit = max_file_size);

}  // namespace panelfleet::config
