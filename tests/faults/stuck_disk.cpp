// Preloaded into an agent, this makes every sync hang for as long as the file that
// STUCK_DISK_WHILE names exists.
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's name is reserved.
extern "C" int fdatasync(int descriptor) {
  const char* flag = std::getenv("STUCK_DISK_WHILE");
  while (flag != nullptr && ::access(flag, F_OK) == 0) ::usleep(10'000);
  return static_cast<int>(::syscall(SYS_fdatasync, descriptor));
}
