#include "panel/order_queue.hpp"

#include <algorithm>
#include <ranges>

namespace panelfleet::panel {

OrderQueue::OrderQueue(Clock& clock, Run run)
    : clock_(clock), run_(std::move(run)), expiry_timer_(clock), delivery_timer_(clock) {}

OrderQueue::Ticket OrderQueue::add(Plan plan, OnResult on_result) {
  supersede(plan);
  if (waiting_.size() >= max_waiting) {
    return reject({.outcome = v1::Result::BUSY,
                   .detail = fmt::format("the limit of {} waiting commands for a panel is reached; "
                                         "wait for their results",
                                         max_waiting)},
                  std::move(on_result));
  }
  if (running_) plan.overtake(running_->plan);
  for (Entry& entry : waiting_) plan.overtake(entry.plan);
  waiting_.push_back(
      {.ticket = ++tickets_, .plan = std::move(plan), .on_result = std::move(on_result)});
  expire();
  if (!worker_.running()) {
    worker_ = work();
    worker_.start();
  }
  return tickets_;
}

OrderQueue::Ticket OrderQueue::reject(const profiles::Rejection& rejection, OnResult on_result) {
  finish(std::move(on_result), failed_result(rejection));
  return ++tickets_;
}

void OrderQueue::withdraw(Ticket ticket) {
  if (running_ && running_->ticket == ticket) running_->plan.expires = Instant::min();
  end_waiting(v1::Result::SUPERSEDED, "it was no longer wanted when its turn came",
              [ticket](const Entry& entry) { return entry.ticket == ticket; });
}

void OrderQueue::interrupt(const std::string& detail) {
  worker_ = {};
  if (running_) waiting_.push_front(*std::exchange(running_, std::nullopt));
  end_waiting(v1::Result::INTERRUPTED, detail, [](const Entry&) { return true; });
  deliver();
}

size_t OrderQueue::backlog() const {
  size_t values = running_ ? running_->plan.size() : 0;
  for (const Entry& entry : waiting_) values += entry.plan.size();
  return values;
}

Task<> OrderQueue::work() {
  while (!waiting_.empty()) {
    running_ = std::move(waiting_.front());
    waiting_.pop_front();
    expire();
    v1::Result result = co_await run_(running_->plan);
    finish(std::move(running_->on_result), std::move(result));
    running_.reset();
  }
}

void OrderQueue::supersede(const Plan& newer) {
  // A plan that stays may count on the power that an earlier one sets.
  Ticket last_to_stay = 0;
  for (const Entry& entry : waiting_) {
    if (!newer.covers(entry.plan)) last_to_stay = entry.ticket;
  }
  end_waiting(v1::Result::SUPERSEDED,
              fmt::format("a newer value came from {} while it waited", newer.cause),
              [&](const Entry& entry) {
                return newer.covers(entry.plan) &&
                       (entry.plan.power == power_unknown || entry.ticket > last_to_stay);
              });
}

template <class Predicate>
void OrderQueue::end_waiting(v1::Result::Outcome outcome, const std::string& detail,
                             Predicate which) {
  waiting_.remove_if([&](Entry& entry) {
    if (!which(entry)) return false;
    finish(std::move(entry.on_result), failed_result({.outcome = outcome, .detail = detail}));
    return true;
  });
}

void OrderQueue::expire() {
  const Instant now = clock_.now();
  end_waiting(v1::Result::EXPIRED, "its time ran out before its turn came; send it again",
              [now](const Entry& entry) { return entry.plan.expires <= now; });
  expiry_timer_.cancel();
  if (waiting_.empty()) return;
  const auto expiry = [](const Entry& entry) { return entry.plan.expires; };
  expiry_timer_.at(std::ranges::min(waiting_ | std::views::transform(expiry)),
                   [this] { expire(); });
}

void OrderQueue::finish(OnResult on_result, v1::Result result) {
  finished_.emplace_back(std::move(on_result), std::move(result));
  if (!delivery_timer_.pending()) delivery_timer_.after(0s, [this] { deliver(); });
}

void OrderQueue::deliver() {
  for (auto& [on_result, result] : std::exchange(finished_, {})) on_result(std::move(result));
}

}  // namespace panelfleet::panel
