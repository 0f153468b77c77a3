#include "storage/disk.hpp"

#include <sqlite3.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

namespace panelfleet::storage {
namespace {

std::atomic<bool> disk_hangs;

ssize_t watched_write(int descriptor, const void* bytes, size_t size, off64_t offset) {
  disk_hangs.wait(true);
  if (const int error = Disk::error; error != 0) {
    ++Disk::failed_writes;
    errno = error;
    return -1;
  }
  ++Disk::writes;
  return ::pwrite64(descriptor, bytes, size, offset);
}

void replace_write(sqlite3_syscall_ptr replacement) {
  sqlite3_vfs* files = sqlite3_vfs_find(nullptr);
  files->xSetSystemCall(files, "pwrite64", replacement);
}

}  // namespace

Disk::Disk() {
  error = 0;
  replace_write(reinterpret_cast<sqlite3_syscall_ptr>(watched_write));
}

Disk::~Disk() { replace_write(nullptr); }

void Disk::hang(bool hanging) {
  disk_hangs = hanging;
  disk_hangs.notify_all();
}

}  // namespace panelfleet::storage

// SQLite has no hook for syncing, so this takes the place of the C library's function.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's name is reserved.
extern "C" int fdatasync(int descriptor) {
  ++panelfleet::storage::Disk::syncs;
  return static_cast<int>(::syscall(SYS_fdatasync, descriptor));
}
