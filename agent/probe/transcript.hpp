#pragma once

#include <optional>
#include <vector>

#include "profiles/profile.hpp"

namespace panelfleet::probe {

// One request's bytes, and all that came before the next.
struct WireTurn {
  protocol::Bytes sent;
  protocol::Bytes received;
  // How many more came, and were not kept.
  size_t withheld = 0;
};

// One read of a search.
struct TranscriptEntry {
  enum class Purpose { identify, every_read, left_out };

  Purpose purpose = Purpose::identify;
  // The profile whose read it is.
  const profiles::Profile* profile = nullptr;
  // With its monitor id.
  protocol::Frame request;
  // Pings may go ahead of the request.
  std::vector<WireTurn> turns;
  std::optional<protocol::Frame> reply;
  bool refused = false;
};

using Transcript = std::vector<TranscriptEntry>;

}  // namespace panelfleet::probe
