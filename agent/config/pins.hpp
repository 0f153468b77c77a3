#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/address.hpp"
#include "core/expected.hpp"

namespace panelfleet::config {

// The PINs that panels ask for before they take commands over LAN.
class Pins {
 public:
  // A line is `HOST PIN` or `HOST:PORT PIN`, or a lone PIN for all other panels. An error repeats
  // nothing of the text.
  static Expected<Pins> parse(std::string_view text);

  // Empty if there is none.
  std::string of(const Endpoint& endpoint) const;

 private:
  // By host and port, where an empty host and the port 0 stand for any.
  std::map<std::pair<std::string, uint16_t>, std::string> pins_;
};

}  // namespace panelfleet::config
