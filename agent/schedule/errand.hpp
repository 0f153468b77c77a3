#pragma once

#include <set>

#include "core/backoff.hpp"
#include "core/time.hpp"
#include "schedule/driver.hpp"

namespace panelfleet::schedule {

// The history's entry for something that a schedule set, or tried to.
v1::Event action_event(const std::string& schedule, const Values& set, v1::Result::Outcome outcome,
                       std::string detail);

// The attempts at one thing: the request that is under way, and the pause before the next.
class Errand {
 public:
  Errand(Duration first_pause, Duration longest_pause) : backoff_(first_pause, longest_pause) {}

  void send(Driver& driver, const std::string& schedule, Driver::Request request,
            Driver::Done done);
  bool under_way() const { return ticket_ != nullptr; }

  Instant not_before() const { return not_before_; }
  void back_off(Instant now) { not_before_ = now + backoff_.next(); }
  // Ends the pause, since the next attempt stands a better chance.
  void hurry();

  // True once for each outcome, so that retries do not flood the history.
  bool is_news(v1::Result::Outcome outcome) { return outcomes_.insert(outcome).second; }

  // Withdraws the request and forgets the attempts.
  void reset();

 private:
  Backoff backoff_;
  Instant not_before_;
  std::set<v1::Result::Outcome> outcomes_;
  std::unique_ptr<Driver::Ticket> ticket_;
};

}  // namespace panelfleet::schedule
