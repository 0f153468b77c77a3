#pragma once

#include <cstdint>
#include <filesystem>
#include <tuple>

// All of this looks at the file system, so it may block.
namespace panelfleet::site {

// Whether a program has the file open for writing, as far as this user can tell.
bool is_being_written(const std::filesystem::path& file);

// Finds changes of a file by polling, which unlike inotify also works through symbolic links and on
// network shares.
class FileWatch {
 public:
  explicit FileWatch(std::filesystem::path file) : file_(std::move(file)) {}

  // True once for each change, when the file is as it was at the last call and nobody writes it.
  bool poll();

 private:
  // Inode, size and time of change.
  using Version = std::tuple<uint64_t, int64_t, int64_t, int64_t>;

  Version version() const;

  std::filesystem::path file_;
  Version reported_ = version();
  Version last_seen_ = reported_;
};

}  // namespace panelfleet::site
