#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/address.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::simulator {

// What a real panel said to the reads of `probe --dump`.
struct Recording {
  struct Answer {
    protocol::Frame request;
    // All that came back, whether it made sense or not.
    protocol::Bytes bytes;
    // Unless it refused, or gave no reply that was understood.
    std::optional<protocol::Bytes> report;
  };

  const profiles::Profile* profile = nullptr;
  uint8_t monitor_id = 1;
  uint8_t variant = 0;
  std::vector<Answer> answers;

  // Null if it was not asked this.
  const Answer* find(const protocol::Frame& request) const;
};

struct RecordedLine {
  Address::Kind kind = Address::Kind::lan;
  std::vector<Recording> panels;
};

// The lines of a dump on which a panel answered. Only its headings and bytes count, so people may
// write notes into it.
Expected<std::vector<RecordedLine>> read_dump(std::string_view text,
                                              const profiles::Catalog& catalog);

}  // namespace panelfleet::simulator
