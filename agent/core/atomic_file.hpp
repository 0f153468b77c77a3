#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <string_view>
#include <system_error>

namespace panelfleet {

struct DraftOptions {
  // Less the umask.
  mode_t mode = 0666;
  // Runs before a byte is written, as to give the draft its owner. False means that errno is set.
  std::function<bool(int descriptor)> prepare;
  // Takes the place of a plain rename, and returns 0 or an errno.
  std::function<int(const std::filesystem::path& draft)> move_into_place;
};

// Gives a file new bytes in one step that survives a power cut, by way of a draft beside it. It
// blocks.
std::error_code write_atomically(const std::filesystem::path& file, std::string_view bytes,
                                 const DraftOptions& options = {});

}  // namespace panelfleet
