#pragma once

#include <set>

#include "panelfleet/v1/command.pb.h"

namespace panelfleet::control {

// Keeps retries from flooding the history: each kind of failure is recorded once, until the next
// success.
class FailureFilter {
 public:
  bool is_worth_recording(v1::Result::Outcome outcome) {
    if (outcome == v1::Result::OK) reset();
    return outcome == v1::Result::OK || recorded_.insert(outcome).second;
  }

  void reset() { recorded_.clear(); }

 private:
  std::set<v1::Result::Outcome> recorded_;
};

}  // namespace panelfleet::control
