#include "control/settings_control.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace panelfleet::control {
namespace {

constexpr int max_refusals = 8;
constexpr Duration pause_while_starting = 2s;

}  // namespace

SettingsControl::SettingsControl(Clock& clock, panel::Panel& panel, Progress& progress,
                                 RecordEvent record, std::function<void()> review)
    : clock_(clock),
      panel_(panel),
      progress_(progress),
      record_(std::move(record)),
      review_(std::move(review)),
      request_(clock, panel, Backoff(2s, 5min), review_) {}

void SettingsControl::work(const Settings& wanted, bool may_send) {
  if (const auto applied = std::exchange(progress_.settings_applied, std::nullopt)) {
    for (const auto& [name, setting] : wanted) progress_.settings_done.emplace(name, *applied);
  }
  if (panel::is_offline(panel_.tracker().observed().phase)) expect_forgetting(wanted);

  Settings owed;
  WallTime since = progress_.since;
  for (const auto& [name, setting] : wanted) {
    const auto done = progress_.settings_done.find(name);
    if (done != progress_.settings_done.end() && done->second >= setting.since) continue;
    owed.emplace(name, setting);
    since = std::max(since, setting.since);
  }
  if (std::exchange(owed_since_, since) != since || owed.empty()) {
    request_.reset();
    refusals_ = 0;
  }

  const bool lit = panel_.link() == v1::PanelState::ONLINE && !panel::is_dark(panel_.power()) &&
                   !panel_.tracker().observed().wrong_panel;
  if (!owed.empty() && may_send && lit && request_.ready()) send(owed);
}

// A panel may lose its settings with its mains. Those that somebody had changed are left alone.
void SettingsControl::expect_forgetting(const Settings& wanted) {
  for (const auto& [name, setting] : wanted) {
    const Value* last = panel_.tracker().reading(name);
    const auto value = panel_.parse(name, setting.value);
    if (value && (last == nullptr || same(*last, *value))) progress_.settings_done.erase(name);
  }
}

void SettingsControl::overrule(const Values& values) {
  for (const auto& [name, value] : values) {
    if (name != "power") progress_.settings_done[name] = clock_.wall();
  }
}

// A schedule may span families, so each panel gets the settings that it has.
void SettingsControl::send(const Settings& owed) {
  panel::Order order{.cause = schedule_cause(progress_.schedule), .if_different = true};
  Values left_out;
  std::set<std::string> reasons;
  for (const auto& [name, setting] : owed) {
    const auto value = panel_.parse(name, setting.value);
    (value ? order.set : left_out)[name] = setting.value;
    if (value) continue;
    reasons.insert(value.error());
    progress_.settings_done[name] = setting.since;
  }
  const std::string remark =
      reasons.empty() ? "" : fmt::format("left out: {}", fmt::join(reasons, "; "));
  if (order.set.empty()) {
    record_(set_event(order.cause, left_out, v1::Result::UNSUPPORTED, remark));
    return;
  }
  request_.send(order,
                std::bind_front(&SettingsControl::take_result, this, owed, order.set, remark));
}

void SettingsControl::take_result(const Settings& owed, const Values& sent,
                                  const std::string& remark, const v1::Result& result) {
  const v1::Result::Outcome outcome = result.outcome();
  const bool ok = outcome == v1::Result::OK;
  const panel::StateTracker& tracker = panel_.tracker();
  if (!ok && is_starting_up(tracker.observed(), tracker.traits(), clock_.now())) {
    request_.pause_for(pause_while_starting);
  } else {
    if (request_.is_first(outcome)) {
      record_(set_event(schedule_cause(progress_.schedule), sent, outcome,
                        ok ? remark : result.detail()));
    }
    if (!ok && outcome != v1::Result::UNREACHABLE) ++refusals_;
    request_.back_off();
  }
  for (const auto& [name, setting] : owed) {
    if (!result.values().contains(name) && refusals_ < max_refusals) continue;
    WallTime& done = progress_.settings_done[name];
    done = std::max(done, setting.since);
  }
  review_();
}

}  // namespace panelfleet::control
