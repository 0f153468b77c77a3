#pragma once

#include <filesystem>
#include <functional>
#include <tuple>

#include "core/clock.hpp"

namespace panelfleet::site {

// Whether a program has the file open for writing, as far as this user can tell.
bool is_being_written(const std::filesystem::path& file);

// Calls `on_change` when a file has changed and its writer seems to have finished. It looks rather
// than listens, which also works through symbolic links and on network shares.
class FileWatch {
 public:
  FileWatch(Clock& clock, std::filesystem::path file, std::function<void()> on_change);

 private:
  // Inode, size and time of change.
  using Version = std::tuple<uint64_t, int64_t, int64_t, int64_t>;

  Version version() const;
  void look();

  std::filesystem::path file_;
  std::function<void()> on_change_;
  Version reported_;
  Version last_seen_;
  Timer timer_;
};

}  // namespace panelfleet::site
