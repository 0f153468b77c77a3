#include "core/descriptors.hpp"

#include <sys/resource.h>

namespace panelfleet {

Expected<> raise_open_file_limit(size_t connections) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);

  constexpr size_t own_files = 64;
  const size_t needed = connections + own_files;
  if (limit.rlim_cur >= needed) return {};
  return fail(
      "{} file descriptors are needed and the hard limit is {}; raise it with `ulimit -Hn`, or "
      "with LimitNOFILE= under systemd",
      needed, limit.rlim_cur);
}

}  // namespace panelfleet
