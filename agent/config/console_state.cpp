#include "config/console_state.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>

#include "config/running_up.hpp"
#include "config/spelling.hpp"

namespace panelfleet::config {

std::filesystem::path console_state_file(const std::filesystem::path& config_file,
                                         std::string_view listen_flag) {
  std::error_code ignored;
  const std::string identity =
      fmt::format("{} {}", absolute(config_file, ignored).lexically_normal().string(), listen_flag);
  // Unlike std::hash, it is the same in every build.
  boost::crc_32_type checksum;
  checksum.process_bytes(identity.data(), identity.size());

  const char* from_systemd = std::getenv("STATE_DIRECTORY");
  const auto folders = split(from_systemd != nullptr ? from_systemd : "", ":");
  return (folders.empty() ? state_folder() : std::filesystem::path(folders.front())) /
         fmt::format("console-{:08x}.json", checksum.checksum());
}

}  // namespace panelfleet::config
