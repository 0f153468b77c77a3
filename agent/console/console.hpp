#pragma once

#include <cstdint>
#include <memory>

#include "core/expected.hpp"
#include "core/options.hpp"
#include "loop/loop.hpp"

namespace panelfleet::console {

// The web page and /metrics for every site on a broker. It serves from the loop until it is
// destroyed, and never blocks it.
class Console {
 public:
  // Fails if the address is taken, or is open to other machines while there are no users. The
  // broker need not be up. A port of 0 means any free one.
  static Expected<std::unique_ptr<Console>> create(Loop& loop, const MqttOptions& mqtt,
                                                   const ConsoleOptions& options);
  virtual ~Console() = default;

  // The port that it listens on.
  virtual uint16_t port() const = 0;
};

}  // namespace panelfleet::console
