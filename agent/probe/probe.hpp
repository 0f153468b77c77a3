#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/task.hpp"
#include "core/time.hpp"
#include "probe/targets.hpp"
#include "probe/transcript.hpp"

namespace panelfleet {
class Loop;
}

namespace panelfleet::probe {

// Without a list of ids, the search ends when this many in a row are silent.
inline constexpr int silent_ids_to_end = 3;

struct SearchOptions {
  // Empty to search upward from the lowest id of each framing.
  std::vector<uint8_t> monitor_ids;
  unsigned baud = 0;
  Duration reply_timeout = 1s;
  // After naming a panel, sends all the reads of its profile.
  bool every_read = false;
  // The user has named the profile, so even a read that is a set elsewhere may be sent.
  bool profile_is_known = false;
  // How many lines are searched at once.
  size_t max_lines = 128;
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
  // The reason is a panel that asks for a PIN.
  bool asks_for_pin = false;
  Transcript transcript;
};

struct SearchCallbacks {
  // Is about to ask a monitor id.
  std::function<void(const Address&, uint8_t monitor_id)> on_asking;
  std::function<void(const LineReport&)> on_done;
};

// Looks for panels with reads only, on many lines at once. Destroying it ends it.
class Search {
 public:
  Search(Loop& loop, std::vector<SearchTarget> targets, SearchOptions options,
         SearchCallbacks callbacks);

  // `done` must not destroy the search before it has returned.
  void start(std::function<void()> done);

  // In the targets' order.
  std::vector<LineReport>& reports() { return reports_; }

 private:
  // The candidates of each framing that has any.
  using Framings = std::vector<Profiles>;

  Task<> work();
  Task<> search_line(const SearchTarget& target, LineReport& report);
  Task<> ask_ids(Framings framings, LineReport& report);
  Task<bool> ask_id(uint8_t id, Framings& framings, LineReport& report);

  Loop& loop_;
  std::vector<SearchTarget> targets_;
  SearchOptions options_;
  SearchCallbacks callbacks_;
  std::function<void()> done_;
  std::vector<uint8_t> ids_;
  std::vector<LineReport> reports_;
  size_t started_ = 0;
  size_t finished_ = 0;
  std::vector<Task<>> workers_;
};

// Runs the loop for as long as one search takes.
std::vector<LineReport> search(Loop& loop, const std::vector<SearchTarget>& targets,
                               const SearchOptions& options, const SearchCallbacks& callbacks);

}  // namespace panelfleet::probe
