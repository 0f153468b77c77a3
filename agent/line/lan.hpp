#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/options.hpp"

namespace panelfleet {
class Loop;
}

namespace panelfleet::line {

// What the local network can do for a panel beside its connection. `ip` is the panel's address.
class Lan {
 public:
  virtual ~Lan() = default;

  // Sends a Wake-on-LAN packet, to the row's `wake_address` unless that is empty.
  virtual void wake(const Mac& mac, const std::string& ip, const std::string& wake_address) = 0;

  // Looks in the kernel's neighbour table, which knows only this machine's own subnets.
  virtual std::optional<Mac> neighbour(const std::string& ip) = 0;
};

Expected<std::unique_ptr<Lan>> make_lan(Loop& loop, const WakeOnLanOptions& options);

}  // namespace panelfleet::line
