#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/time.hpp"
#include "probe/targets.hpp"

namespace panelfleet {
class Loop;
}

namespace panelfleet::probe {

// Without a list of ids, the search ends when this many in a row are silent.
inline constexpr int silent_ids_to_end = 3;

struct SearchOptions {
  // Empty to search from 1 upward.
  std::vector<uint8_t> monitor_ids;
  unsigned baud = 0;
  Duration reply_timeout = 1s;
  // After naming a panel, sends all the reads of its profile.
  bool every_read = false;
  // The user has named the profile, so even a read that is a set elsewhere may be sent.
  bool profile_is_known = false;
};

struct Finding {
  uint8_t monitor_id = 1;
  // More than one if they cannot be told apart.
  Profiles fits;
  // Even these would have answered otherwise.
  bool inexact_fit = false;
  std::string model;
  std::string serial_number;
};

struct LineReport {
  Address address;
  std::vector<Finding> findings;
  // Why the line could not be opened, if it could not.
  std::string open_error;
  // Every request and reply, in hex with its meaning.
  std::string transcript;
};

struct SearchCallbacks {
  // Is about to ask a monitor id.
  std::function<void(const Address&, uint8_t monitor_id)> on_asking;
  std::function<void(const LineReport&)> on_done;
};

// Looks for panels with reads only, on many lines at once. The outcomes are in the targets' order.
std::vector<LineReport> search(Loop& loop, const std::vector<SearchTarget>& targets,
                               const SearchOptions& options, const SearchCallbacks& progress);

}  // namespace panelfleet::probe
