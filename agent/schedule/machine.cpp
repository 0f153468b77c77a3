#include "schedule/machine.hpp"

#include <sys/timex.h>

#include <ctime>
#include <filesystem>

#include "schedule/civil.hpp"

namespace panelfleet::schedule {

bool clock_has_settled(Duration patience) {
  timespec uptime{};
  clock_gettime(CLOCK_BOOTTIME, &uptime);
  if (uptime.tv_sec * 1s >= patience) return true;
  timex kernel{};
  const int state = adjtimex(&kernel);
  return state >= 0 && state != TIME_ERROR;
}

std::string machine_zone_name() {
  std::string name = cctz::local_time_zone().name();
  if (!name.starts_with('/')) return name;
  // One step only, since the zone folder has links of its own.
  std::error_code not_a_link;
  if (auto target = std::filesystem::read_symlink(name, not_a_link); !not_a_link) name = target;
  constexpr std::string_view folder = "zoneinfo/";
  const size_t found = name.rfind(folder);
  return found == std::string::npos ? "" : name.substr(found + folder.size());
}

}  // namespace panelfleet::schedule
