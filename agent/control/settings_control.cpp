#include "control/settings_control.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

namespace panelfleet::control {
namespace {

using Upkeep = schedule::WantedValue::Upkeep;
using Source = schedule::WantedValue::Source;

// Of a value that is not a repair. Repairs go on.
constexpr int max_refusals = 8;
constexpr Duration pause_while_starting = 2s;
// Pauses grow after repairs that hold too, since two settings may undo each other for ever.
constexpr Duration time_to_forget_repairs = 10min;

}  // namespace

SettingsControl::SettingsControl(Clock& clock, panel::Panel& panel, Progress& progress,
                                 RecordEvent record, std::function<void()> on_ready)
    : clock_(clock),
      panel_(panel),
      progress_(progress),
      record_(std::move(record)),
      on_ready_(std::move(on_ready)) {}

void SettingsControl::want(const std::map<std::string, schedule::WantedValue>& wanted) {
  const GovernedSettings before = std::exchange(governed_, govern(wanted, panel_));
  if (const auto applied = std::exchange(progress_.settings_applied, std::nullopt)) {
    for (const std::string& name : wanted | std::views::keys) {
      progress_.settings_done.emplace(name, *applied);
    }
  }
  for (const auto& [name, old] : before) {
    if (is_still_wanted(name, old, governed_)) continue;
    writers_.erase(old.wanted.cause());
    failures_.erase(name);
    unrestorable_.erase(name);
  }
  for (const auto& [name, setting] : governed_) {
    if (!before.contains(name)) writers_.erase(setting.wanted.cause());
  }
  forget_repaired(before, governed_, progress_);
}

bool SettingsControl::work(bool may_send) {
  bool changed = panel::is_offline(panel_.tracker().observed().phase) && expect_forgetting();
  may_send = may_send && takes_settings(panel_);
  update_alert(may_send);
  if (!may_send) return changed;
  changed |= skip_what_it_lacks();
  changed |= drop_needless_restores();
  if (read_what_will_be_restored()) return changed;
  for (const auto& [cause, values] : owed_settings(governed_, progress_, panel_)) {
    write(cause, values);
  }
  return changed;
}

// A panel may lose its settings with its mains. Those that somebody had changed are left alone.
bool SettingsControl::expect_forgetting() {
  const size_t done = progress_.settings_done.size();
  for (const auto& [name, setting] : governed_) {
    if (setting.assignment && setting.wanted.upkeep != Upkeep::none && !differs(setting, panel_)) {
      progress_.settings_done.erase(name);
    }
  }
  return progress_.settings_done.size() != done;
}

// A schedule may span families. The history says so, unless a write is going to.
bool SettingsControl::skip_what_it_lacks() {
  Values skipped;
  bool takes_any = false;
  for (const auto& [name, setting] : governed_) {
    if (setting.wanted.source != Source::window) continue;
    takes_any |= setting.assignment.has_value();
    if (setting.assignment) continue;
    const auto [done, added] = progress_.settings_done.try_emplace(name, setting.wanted.since);
    if (added || done->second < setting.wanted.since) skipped[name] = setting.wanted.value;
    done->second = std::max(done->second, setting.wanted.since);
  }
  if (!skipped.empty() && !takes_any) {
    record_(set_event(schedule::schedule_cause(progress_.schedule), skipped,
                      v1::Result::UNSUPPORTED, left_out()));
  }
  return !skipped.empty();
}

std::string SettingsControl::left_out() const {
  std::set<std::string> reasons;
  for (const GovernedSetting& setting : governed_ | std::views::values) {
    if (setting.wanted.source == Source::window && !setting.assignment) {
      reasons.insert(setting.assignment.error());
    }
  }
  return reasons.empty() ? "" : fmt::format("left out: {}", fmt::join(reasons, "; "));
}

bool SettingsControl::drop_needless_restores() {
  const size_t dropped = std::erase_if(progress_.restores, [&](const auto& restore) {
    const auto found = governed_.find(restore.first);
    if (found == governed_.end() || !found->second.assignment) return false;
    const schedule::WantedValue& wanted = found->second.wanted;
    return wanted.upkeep != Upkeep::report &&
           (wanted.source == Source::window || wanted.source == Source::policy);
  });
  return dropped > 0;
}

// It is read afresh, since it must return exactly. Returns whether writes have to wait for that.
bool SettingsControl::read_what_will_be_restored() {
  panel::Order order;
  for (const auto& [name, setting] : governed_) {
    const bool replaces =
        setting.wanted.source == Source::timed_policy && setting.wanted.upkeep == Upkeep::repair;
    if (replaces && setting.can_be_read() && !progress_.restores.contains(name) &&
        !unrestorable_.contains(name)) {
      order.get.push_back(name);
    }
  }
  if (order.get.empty()) return false;
  RetriedRequest& request = writer("").request;
  if (!request.ready()) return true;
  request.send(order, [this, &request, names = order.get](const v1::Result& result) {
    const bool may_pass = result.outcome() == v1::Result::UNREACHABLE || panel_.is_starting_up();
    for (const std::string& name : names) {
      if (result.values().contains(name) && governed_.contains(name)) {
        progress_.restores[name] = {.value = result.values().at(name),
                                    .cause = governed_.at(name).wanted.cause()};
      } else if (!may_pass) {
        unrestorable_.insert(name);
      }
    }
    if (result.outcome() != v1::Result::OK && may_pass) request.pause_for(pause_while_starting);
    on_ready_();
  });
  return true;
}

SettingsControl::Writer& SettingsControl::writer(const std::string& cause) {
  return writers_.try_emplace(cause, clock_, panel_, on_ready_).first->second;
}

void SettingsControl::write(const std::string& cause, const Values& values) {
  Writer& mine = writer(cause);
  bool another_drifted = false;
  for (const auto& [name, value] : values) another_drifted |= !mine.sent.contains(name);
  if ((another_drifted && mine.refusals > 0) ||
      clock_.now() > mine.sent_at + time_to_forget_repairs) {
    mine.request.end_pause();
  }
  if (!mine.request.ready()) return;
  mine.sent = values;
  mine.sent_at = clock_.now();
  mine.request.send({.set = values, .cause = cause, .if_different = true},
                    [this, cause](const v1::Result& result) { take_result(cause, result); });
}

void SettingsControl::take_result(const std::string& cause, const v1::Result& result) {
  Writer& mine = writer(cause);
  const v1::Result::Outcome outcome = result.outcome();
  const bool ok = outcome == v1::Result::OK;
  const bool starting = !ok && panel_.is_starting_up();
  const bool refused =
      !starting && (outcome == v1::Result::REFUSED || outcome == v1::Result::MISMATCH);
  mine.refusals = ok ? 0 : mine.refusals + int{refused};

  if (!starting && mine.request.failures().is_worth_recording(outcome)) {
    const std::string remark =
        cause == schedule::schedule_cause(progress_.schedule) ? left_out() : "";
    record_(set_event(cause, mine.sent, outcome, ok ? remark : result.detail()));
  }
  for (const auto& [name, value] : mine.sent) {
    const auto governed = governed_.find(name);
    const bool is_repair =
        governed != governed_.end() && governed->second.wanted.upkeep == Upkeep::repair;
    if (result.values().contains(name) || (!is_repair && mine.refusals >= max_refusals)) {
      settle(name, cause);
    } else if (refused) {
      failures_[name] = result.detail();
    }
  }
  starting ? mine.request.pause_for(pause_while_starting) : mine.request.back_off();
  on_ready_();
}

void SettingsControl::settle(const std::string& name, const std::string& cause) {
  failures_.erase(name);
  const auto found = governed_.find(name);
  const bool is_wanted = found != governed_.end() && found->second.wanted.cause() == cause &&
                         found->second.wanted.upkeep != Upkeep::report;
  if (!is_wanted) {
    progress_.restores.erase(name);
  } else if (found->second.wanted.upkeep == Upkeep::once || !found->second.can_be_read()) {
    WallTime& done = progress_.settings_done[name];
    done = std::max(done, found->second.wanted.since);
  }
}

void SettingsControl::hold(const Values& values, WallTime given_at, std::optional<WallTime> until) {
  for (const auto& [name, value] : values) {
    const profiles::Setting* setting = panel_.profile().find(name);
    if (name == "power" || !setting->repeatable() || setting->description().on_demand()) continue;
    const auto governed = governed_.find(name);
    if (until || governed != governed_.end()) {
      progress_.setting_holds[name] = {.value = value, .given_at = given_at, .until = until};
      progress_.settings_done[name] = given_at;
    } else {
      progress_.restores.erase(name);
    }
  }
}

void SettingsControl::end_pauses() {
  for (Writer& each : writers_ | std::views::values) each.request.end_pause();
}

// It stays through the night, so that one fault is one alert.
void SettingsControl::update_alert(bool may_raise) {
  std::vector<std::string> wrong;
  bool any_differs = false;
  for (const auto& [name, setting] : governed_) {
    if (setting.wanted.upkeep < Upkeep::repair) continue;
    const bool different =
        setting.can_be_read() ? differs(setting, panel_) : failures_.contains(name);
    if (!different) failures_.erase(name);
    any_differs |= different;
    if (!different || (setting.wanted.upkeep == Upkeep::repair && !failures_.contains(name)))
      continue;
    const Value* reading = panel_.tracker().reading(name);
    wrong.push_back(fmt::format("{} is {} and {} wants {}{}", name,
                                reading != nullptr ? to_text(*reading) : "unknown",
                                setting.wanted.cause(), to_text(setting.assignment->value),
                                failures_.contains(name) ? " (" + failures_.at(name) + ")" : ""));
  }
  panel::Alerts& alerts = panel_.tracker().alerts();
  if (!any_differs) {
    alerts.clear(v1::PanelState::WRONG_SETTING);
  } else if (may_raise && !wrong.empty()) {
    alerts.raise(v1::PanelState::WRONG_SETTING, fmt::format("{}", fmt::join(wrong, "; ")));
  }
}

}  // namespace panelfleet::control
