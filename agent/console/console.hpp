#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "core/notify_options.hpp"
#include "core/options.hpp"
#include "loop/loop.hpp"

namespace panelfleet::console {

// The web page, /metrics and notifications for every site on a broker. It serves from the loop
// until it is destroyed. The only files that it touches there are small and local: the users file,
// the set-up link and time zones.
class Console {
 public:
  // Fails if the address is taken. The broker need not be up. A port of 0 means any free one.
  // Unless `options` name a users file, `default_users_file` is used. While that has no users, the
  // console needs no login, and fails if it is open to other machines. `notify` must name its state
  // file. An import may name the profiles in the folder `profiles`.
  static Expected<std::unique_ptr<Console>> create(Loop& loop, const MqttOptions& mqtt,
                                                   const ConsoleOptions& options,
                                                   const NotifyOptions& notify,
                                                   const std::filesystem::path& default_users_file,
                                                   const std::filesystem::path& profiles);
  virtual ~Console() = default;

  // Where it can be opened. There is at least one.
  virtual const std::vector<std::string>& urls() const = 0;
  // How to become the first admin, with the secret link. Empty if there is no call for it.
  virtual std::string setup_instructions() const = 0;
};

}  // namespace panelfleet::console
