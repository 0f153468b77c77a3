#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/clock.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// Stores each result before it publishes it. A command stays open in the log until the broker has
// all its results, so a crash at any point can repeat one and never lose one.
class ResultPublisher {
 public:
  using Send = std::function<void(v1::Result, std::function<void()> delivered)>;

  ResultPublisher(Clock& clock, storage::Store& store, Send send)
      : store_(store), send_(std::move(send)), timer_(clock) {}

  // For a logged command. The result has its `id` and `total`.
  void publish(v1::Result result);
  // For a result that was stored before a restart, and may not have been published.
  void republish(v1::Result result);

  // Answers a command that is not taken on, and leaves no trace of it.
  void reject(const std::string& id, v1::Result::Outcome outcome, std::string detail);
  // Answers the repeat of a command with its results so far. Any others follow as they come.
  void repeat(const std::string& id);

 private:
  void store_batch();
  void send_and_count(v1::Result result);

  storage::Store& store_;
  Send send_;
  Timer timer_;
  std::vector<v1::Result> batch_;
  int repeats_waiting_ = 0;
  // By command id: how many results the broker has acknowledged, if that is some but not all.
  std::map<std::string, uint32_t> delivered_;
};

}  // namespace panelfleet::site
