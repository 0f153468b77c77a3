#pragma once

#include <functional>
#include <list>
#include <vector>

#include "core/task.hpp"
#include "panel/order.hpp"

namespace panelfleet::panel {

// Runs one panel's plans in turn, and sees that each gets exactly one result.
class OrderQueue {
 public:
  using Ticket = uint64_t;
  using OnResult = std::function<void(v1::Result)>;
  using Run = std::function<Task<v1::Result>(const Plan&)>;

  static constexpr size_t max_waiting = 64;

  OrderQueue(Clock& clock, Run run);

  // `on_result` is never called from inside this call.
  Ticket add(Plan plan, OnResult on_result);
  Ticket reject(const profiles::Rejection& rejection, OnResult on_result);

  // Ends a plan that waits as SUPERSEDED. One that has begun expires, so it sets no more values.
  void withdraw(Ticket ticket);
  // Ends every plan as INTERRUPTED, and gives all results before it returns.
  void interrupt(const std::string& detail);

  bool busy() const { return running_.has_value(); }

  // How many values the unfinished plans hold.
  size_t backlog() const;

 private:
  struct Entry {
    Ticket ticket;
    Plan plan;
    OnResult on_result;
  };

  Task<> work();
  void supersede(const Plan& newer);
  template <class Predicate>
  void end_waiting(v1::Result::Outcome outcome, const std::string& detail, Predicate which);
  void expire();
  void finish(OnResult on_result, v1::Result result);
  void deliver();

  Clock& clock_;
  Run run_;
  Ticket tickets_ = 0;
  std::list<Entry> waiting_;
  std::optional<Entry> running_;
  std::vector<std::pair<OnResult, v1::Result>> finished_;
  Timer expiry_timer_;
  Timer delivery_timer_;
  Task<> worker_;
};

}  // namespace panelfleet::panel
