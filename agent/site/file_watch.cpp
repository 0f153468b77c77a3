#include "site/file_watch.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

#include <csignal>
#include <utility>

namespace panelfleet::site {

// The kernel refuses a read lease while a file is open for writing. It tells only the file's owner
// and root, so for others this is always false.
bool is_being_written(const std::filesystem::path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return false;
  fcntl(descriptor, F_SETSIG, SIGURG);  // A broken lease would send SIGIO, which kills.
  const bool busy = fcntl(descriptor, F_SETLEASE, F_RDLCK) != 0 && errno == EAGAIN;
  struct statfs system{};
  const bool remote = fstatfs(descriptor, &system) == 0 &&
                      (system.f_type == NFS_SUPER_MAGIC || system.f_type == SMB2_SUPER_MAGIC ||
                       system.f_type == CIFS_SUPER_MAGIC);
  close(descriptor);
  return busy && !remote;  // Network shares refuse leases for reasons of their own.
}

FileWatch::Version FileWatch::version() const {
  struct stat status{};
  if (stat(file_.c_str(), &status) != 0) return {};
  return {status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

bool FileWatch::poll() {
  const Version current = version();
  const bool at_rest = std::exchange(last_seen_, current) == current;
  if (!at_rest || current == reported_ || is_being_written(file_)) return false;
  reported_ = current;
  return true;
}

}  // namespace panelfleet::site
