#include "panel/plan_runner.hpp"

#include <algorithm>
#include <set>

#include "panel/broadcast.hpp"
#include "panel/network_standby.hpp"

namespace panelfleet::panel {
namespace {

bool is_power_key(const Assignment& assignment) {
  return assignment.setting->name() == "key" && assignment.value.string_value() == "power";
}

bool is_final(const Assignment& assignment) {
  return assignment.setting->stage() == profiles::Stage::final;
}

// A key or a step, which may well be meant to change a value that was just set.
bool is_relative(const Assignment& assignment) {
  return assignment.setting->stage() == profiles::Stage::value && !assignment.setting->repeatable();
}

}  // namespace

// Adds up what became of a plan's values. The first to fail gives the outcome.
class PlanRunner::ResultBuilder {
 public:
  ResultBuilder() { result_.set_outcome(v1::Result::OK); }

  // A later word on a value replaces an earlier one.
  void add(const std::string& name, ValueResult value) {
    if (value) {
      if (!value->verified) unverified_.insert(name);
      (*result_.mutable_values())[name] = std::move(value->value);
      return;
    }
    result_.mutable_values()->erase(name);
    const v1::Result::Outcome outcome = value.error().outcome;
    cut_short_ = outcome == v1::Result::UNREACHABLE || outcome == v1::Result::EXPIRED;
    if (ok()) result_.MergeFrom(failed_result(value.error()));
  }

  bool ok() const { return result_.outcome() == v1::Result::OK; }
  bool has_verified(const std::string& name) const {
    return result_.values().contains(name) && !unverified_.contains(name);
  }
  // One refused value does not keep the others, or an Off, from being set. Silence does.
  bool cut_short() const { return cut_short_; }

  v1::Result take() {
    result_.set_verified(ok() && unverified_.empty());
    return std::move(result_);
  }

 private:
  v1::Result result_;
  std::set<std::string> unverified_;
  bool cut_short_ = false;
};

Task<v1::Result> PlanRunner::run(const Plan& plan) {
  StateTracker& tracker = parts_.tracker;
  Conversation talk(parts_, plan);
  ResultBuilder result;

  bool was_broadcast = false;
  if (plan.broadcast) was_broadcast = co_await join_broadcast(talk);
  if (was_broadcast && is_dark(plan.power)) {
    tracker.observe({.kind = Observation::Kind::off_sent, .power = plan.power}, plan.cause);
  }

  Wish off{.power = plan.power, .force = plan.force};
  if (plan.power == v1::PanelState::STANDBY && !plan.force) {
    off.hazard = co_await hazard_of_standby(talk);
  } else if (is_dark(plan.power) && !plan.force && !plan.assignments.empty()) {
    off.hazard = co_await hazard_of_off(talk);
  }
  if (plan.power == v1::PanelState::ON) result.add("power", co_await power_.command(plan, {}));

  // An order that is refused for its Off sets nothing else either.
  const bool refused = hazard_of(off, tracker.observed()) && !satisfies(tracker.power(), off.power);
  if (result.ok() && !refused) co_await set_values(talk, result, was_broadcast);

  if (plan.force && !plan.reads.empty()) tracker.forget_identity();
  for (const profiles::Setting* setting : plan.reads) {
    if (!result.cut_short())
      result.add(setting->name(), co_await talk.get(*setting, seen_at_panel));
  }

  if (is_dark(plan.power) && !result.cut_short()) {
    result.add("power", co_await power_.command(plan, off.hazard));
  }
  tracker.take_silence(seen_at_panel);
  co_return result.take();
}

Task<> PlanRunner::set_values(Conversation& talk, ResultBuilder& result, bool was_broadcast) {
  const std::span<const Assignment> all = talk.plan().assignments;
  const auto last = std::ranges::find_if(all, is_final);
  for (auto next = all.begin(); next != all.end() && !result.cut_short(); ++next) {
    const std::string& name = next->setting->name();
    if (was_broadcast && !next->setting->repeatable()) {
      result.add(name, KnownValue{.value = next->value, .verified = false});
    } else {
      const bool if_different = was_broadcast || talk.plan().if_different;
      result.add(name, co_await set_when_ready(talk, *next, if_different));
    }
    if (is_power_key(*next) && !reports_power(parts_.profile)) {
      parts_.tracker.observe({.kind = Observation::Kind::read, .power = power_unknown},
                             talk.plan().cause);
    }
    // The latest value has only just been read back.
    if (next + 1 == last && std::ranges::none_of(all, is_relative)) {
      const std::span<const Assignment> earlier(all.begin(), next);
      co_await confirm(talk, result, earlier);
    }
  }
}

Task<ValueResult> PlanRunner::set_when_ready(Conversation& talk, const Assignment& assignment,
                                             bool if_different) const {
  const Plan& plan = talk.plan();
  const StateTracker& tracker = parts_.tracker;
  const auto is_overtaken = [&] {
    return plan.overtaken.contains("power") || plan.overtaken.contains(assignment.setting->name());
  };
  for (;;) {
    ValueResult result = co_await talk.set(assignment, if_different);
    if (result || result.error().outcome == v1::Result::EXPIRED || result.error().can_force ||
        !plan.waits_for_start ||
        !is_starting_up(tracker.observed(), tracker.traits(), talk.now())) {
      co_return result;
    }
    // Only a refusal shows that a key or a step was not carried out.
    if (!assignment.setting->repeatable() && result.error().outcome != v1::Result::REFUSED) {
      co_return result;
    }
    if (!is_overtaken()) co_await talk.pause(tracker.traits().shares_line ? 10s : 1s);
    if (is_overtaken()) {
      if (!assignment.setting->repeatable()) co_return result;
      co_return std::unexpected(profiles::Rejection{
          .outcome = v1::Result::SUPERSEDED,
          .detail = "a newer command came before the panel was ready for this one"});
    }
  }
}

// Reads the values again, since one setting can change another.
Task<> PlanRunner::confirm(Conversation& talk, ResultBuilder& result,
                           std::span<const Assignment> written) {
  for (const auto& [setting, wanted] : written) {
    const std::string& name = setting->name();
    // What is never polled, such as a clock, moves by itself.
    if (result.cut_short() || !result.has_verified(name) || setting->description().on_demand()) {
      continue;
    }
    const ValueResult actual = co_await talk.get(*setting, talk.plan().cause);
    if (!actual) {
      result.add(name, KnownValue{.value = wanted, .verified = false});
    } else if (!same(actual->value, wanted)) {
      result.add(name, std::unexpected(profiles::Rejection{
                           .outcome = v1::Result::MISMATCH,
                           .detail = fmt::format("{} was set to {}, and a later value of the "
                                                 "command changed it to {}; leave one of them out",
                                                 name, to_text(wanted), to_text(actual->value))}));
    }
  }
}

// The power control looks again before it sends Off, so a plan may first mend the setting.
Task<std::optional<std::string>> PlanRunner::hazard_of_off(Conversation& talk) {
  const std::vector<const profiles::Setting*> guards = network_standby_settings(parts_);
  for (const Assignment& assignment : talk.plan().assignments) {
    if (std::ranges::count(guards, assignment.setting) > 0) co_return std::nullopt;
  }
  for (const profiles::Setting* guard : guards)
    co_await talk.read(*guard->read(), seen_at_panel, 1);
  co_return off_hazard(parts_);
}

Task<std::optional<std::string>> PlanRunner::hazard_of_standby(Conversation& talk) {
  if (parts_.medium() != profiles::Medium::lan) co_return std::nullopt;
  // Somebody may have changed it at the panel since it was polled.
  std::optional<Value> wake_on_lan;
  if (const auto* setting = parts_.profile.find("wake_on_lan"); setting && setting->read()) {
    const ValueResult reading = co_await talk.get(*setting, seen_at_panel);
    if (reading) wake_on_lan = reading->value;
    const std::vector<Assignment>& assignments = talk.plan().assignments;
    const auto asked = std::ranges::find(assignments, setting, &Assignment::setting);
    if (asked != assignments.end() && !asked->value.bool_value()) wake_on_lan = asked->value;
  }
  co_return standby_hazard(parts_, wake_on_lan ? &*wake_on_lan : nullptr);
}

}  // namespace panelfleet::panel
