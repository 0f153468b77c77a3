#pragma once

#include <map>
#include <string>
#include <vector>

#include "bus/site_bus.hpp"
#include "core/clock.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// Sees results out. Each is stored before it is published, and its command stays open in the log
// until the broker has them all, so a crash at any point can repeat a result and never lose one.
class ResultPublisher {
 public:
  ResultPublisher(Clock& clock, storage::Store& store, bus::SiteBus& bus)
      : store_(store), bus_(bus), timer_(clock) {}

  // For a logged command. The result has its `id` and `total`.
  void give(v1::Result result);
  // For a result that was stored before a restart, and may not have been published.
  void give_again(v1::Result result);

  // Answers a command that is not taken on, and leaves no trace of it.
  void turn_away(const std::string& id, v1::Result::Outcome outcome, std::string detail);
  // Answers the repeat of a command with its results so far. Any others follow as they come.
  void repeat(const std::string& id);

 private:
  void store_batch();
  void publish(v1::Result result);

  storage::Store& store_;
  bus::SiteBus& bus_;
  Timer timer_;
  std::vector<v1::Result> batch_;
  int repeats_waiting_ = 0;
  // By command id: how many results the broker has acknowledged, if that is some but not all.
  std::map<std::string, uint32_t> delivered_;
};

}  // namespace panelfleet::site
