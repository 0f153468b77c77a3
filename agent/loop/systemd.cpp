#include "loop/systemd.hpp"

#include <systemd/sd-daemon.h>

namespace panelfleet {
namespace {

Task<> feed_watchdog(Clock& clock) {
  uint64_t microseconds = 0;
  if (sd_watchdog_enabled(0, &microseconds) <= 0) co_return;
  Sleeper sleeper(clock);
  for (;;) {
    sd_notify(0, "WATCHDOG=1");
    co_await sleeper.during(Duration(microseconds / 1000 / 3));
  }
}

}  // namespace

Task<> notify_systemd(Clock& clock) {
  sd_notify(0, "READY=1");
  Task<> watchdog = feed_watchdog(clock);
  watchdog.start();
  return watchdog;
}

}  // namespace panelfleet
