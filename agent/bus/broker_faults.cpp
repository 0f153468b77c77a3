#include "bus/broker_faults.hpp"

#include <algorithm>
#include <utility>

#include "core/log.hpp"

namespace panelfleet::bus {
namespace {

using Action = BrokerFaults::Subject::Action;

constexpr size_t retained_retries_per_round = 32;
constexpr size_t max_fault_lines = 8;
// Time for a burst of refusals to end, or for a new connection to meet the same ones.
constexpr Duration fault_report_delay = 2s;
constexpr Duration dropped_report_time = 15min;

}  // namespace

std::string BrokerFaults::Wording::about(std::string_view topics) const {
  return fmt::format("{} {} {}", before_topic, topics, after_topic);
}

std::string BrokerFaults::refused(const Subject& subject, std::string_view reason) {
  const bool lacks_rights = reason == "not authorized" || reason == "not allowed";
  Fault& fault = add(
      subject,
      {.before_topic = subject.action == Action::subscribe ? "the broker refused to subscribe to"
                                                           : "the broker refused to publish to",
       .after_topic = fmt::format("({}); check {}", reason,
                                  lacks_rights ? "this user's rights in its ACL" : "its log")});
  if (!std::exchange(fault.awaits_retry, true) && subject.action == Action::retain) {
    retained_turns_.push_back(subject);
  }
  retry_later();
  return fault.group->first.about(subject.topic);
}

std::string BrokerFaults::too_large(const Subject& subject, size_t limit) {
  const Wording wording{
      .before_topic = "a message for",
      .after_topic =
          limit == 0
              ? "is too large for the broker; raise its limit on the size of a message"
              : fmt::format("is over the broker's limit of {} bytes; raise its maximum packet size",
                            limit)};
  std::string text = wording.about(subject.topic);
  if (subject.action == Action::retain) {
    add(subject, wording).awaits_retry = false;
    return text;
  }
  accepted(subject);
  if (dropped_.emplace(subject.topic, text).second) log::warning("{}", text);
  forget_dropped_.after(dropped_report_time, [this] {
    dropped_.clear();
    report_later();
  });
  report_later();
  return text;
}

void BrokerFaults::accepted(const Subject& subject) {
  const auto fault = subjects_.extract(subject);
  if (!fault) return;
  leave(fault.mapped().group);
  report_later();
  // Each success brings on two more, so all follow quickly once the broker takes them.
  if (subject.action == Action::retain) retry_retained(2);
  if (!subjects_.empty()) return;
  retained_turns_.clear();
  retry_.cancel();
  backoff_.reset();
}

void BrokerFaults::note(std::string text) {
  log::warning("{}", text);
  notes_.push_back(std::move(text));
  report_later();
}

void BrokerFaults::suspend() {
  retry_.cancel();
  report_.cancel();
}

void BrokerFaults::reset() {
  subjects_.clear();
  groups_.clear();
  notes_.clear();
  retained_turns_.clear();
  backoff_.reset();
  if (!reported_.empty() || !dropped_.empty()) report_later();
}

BrokerFaults::Fault& BrokerFaults::add(const Subject& subject, Wording wording) {
  wording.root = subject.topic.substr(0, subject.topic.find('/'));
  const auto [group, is_first] = groups_.try_emplace(std::move(wording), 0);
  if (is_first) log::warning("{}", group->first.about(subject.topic));
  const auto [entry, is_new] = subjects_.try_emplace(subject);
  Fault& fault = entry->second;
  if (!is_new && fault.group == group) return fault;
  if (!is_new) leave(fault.group);
  fault.group = group;
  ++group->second;
  report_later();
  return fault;
}

void BrokerFaults::leave(Groups::iterator group) {
  if (--group->second == 0) groups_.erase(group);
}

void BrokerFaults::retry_later() {
  if (retry_.pending()) return;
  retry_.after(backoff_.next(), [this] {
    std::vector<Subject> due;
    for (auto& [subject, fault] : subjects_) {
      if (subject.action == Action::retain) continue;
      if (std::exchange(fault.awaits_retry, false)) due.push_back(subject);
    }
    for (const Subject& subject : due) handlers_.retry(subject);
    retry_retained(retained_retries_per_round);
    if (!retained_turns_.empty()) retry_later();
  });
}

void BrokerFaults::retry_retained(size_t count) {
  while (count > 0 && !retained_turns_.empty()) {
    const Subject subject = std::move(retained_turns_.front());
    retained_turns_.pop_front();
    const auto found = subjects_.find(subject);
    if (found == subjects_.end() || !std::exchange(found->second.awaits_retry, false)) continue;
    handlers_.retry(subject);
    --count;
  }
}

void BrokerFaults::report_later() {
  if (report_.pending()) return;
  report_.after(fault_report_delay, [this] {
    std::vector<std::string> lines = describe();
    if (lines == reported_) return;
    if (lines.empty()) log::info("the broker refuses nothing any more");
    reported_ = std::move(lines);
    handlers_.changed(reported_);
  });
}

std::vector<std::string> BrokerFaults::describe() const {
  std::vector<std::string> lines = notes_;
  std::vector<const Wording*> described;
  for (const auto& [subject, fault] : subjects_) {
    const auto& [wording, count] = *fault.group;
    if (std::ranges::find(described, &wording) != described.end()) continue;
    described.push_back(&wording);
    lines.push_back(wording.about(count == 1 ? subject.topic
                                             : fmt::format("{} and {} more topic{}", subject.topic,
                                                           count - 1, count == 2 ? "" : "s")));
  }
  for (const auto& [topic, text] : dropped_) lines.push_back(text);
  if (lines.size() > max_fault_lines) lines.resize(max_fault_lines);
  return lines;
}

}  // namespace panelfleet::bus
