#pragma once

#include <filesystem>
#include <utility>

#include "core/expected.hpp"

namespace panelfleet::storage {

// An agent's sole right to a database file, which ends with the object or the process. Closing any
// descriptor of a file drops SQLite's locks on it, so this must outlive every connection.
class FileLock {
 public:
  // Creates the file, empty, and its folder if they are missing.
  static Expected<FileLock> take(const std::filesystem::path& file);

  FileLock(FileLock&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  ~FileLock();

 private:
  explicit FileLock(int descriptor) : descriptor_(descriptor) {}

  int descriptor_;
};

// Refuses what is neither empty nor a Panelfleet database. It reads the header itself, since SQLite
// may write to a file just to open it. Call it before connecting.
Expected<> check_header(const std::filesystem::path& file);

// Whether a write-ahead log with content lies beside the file.
bool has_log(const std::filesystem::path& file);

}  // namespace panelfleet::storage
