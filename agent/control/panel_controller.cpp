#include "control/panel_controller.hpp"

#include <algorithm>
#include <span>

#include "control/effect.hpp"
#include "control/explanation.hpp"
#include "control/wanted_history.hpp"
#include "core/json.hpp"
#include "core/light_names.hpp"

namespace panelfleet::control {
namespace {

constexpr size_t max_missed_recorded = 16;

Values power_values(panel::Power power) {
  Values values;
  values["power"] = text_value(power == v1::PanelState::ON ? "on" : "off");
  return values;
}

// A far-off time would overflow an Instant.
Duration time_until(WallTime time, WallTime now) {
  return std::min<Duration>(time - now, 24h * 400);
}

// Those of timed policies too, so that a dry run and the first repair go by fresh readings.
std::set<std::string> governed_names(const schedule::AssignedRules& rules,
                                     const schedule::Wanted& wanted, const std::string& light) {
  std::set<std::string> names;
  for (const auto& [name, value] : wanted.settings) names.insert(name);
  for (const auto& each : rules.policies) {
    for (const auto& [name, value] : each->policy.set())
      names.insert(own_setting_name(name, light));
  }
  return names;
}

}  // namespace

PanelController::PanelController(Clock& clock, const bool& clock_trusted, const Journal& journal,
                                 panel::Panel& panel, Progress progress)
    : clock_(clock),
      clock_trusted_(clock_trusted),
      journal_(journal),
      panel_(panel),
      progress_(std::move(progress)),
      saved_(to_sorted_binary(to_message(panel.id(), progress_))),
      settings_(
          clock, panel, progress_, [this](v1::Event event) { record(std::move(event)); },
          [this] { act(); }),
      mirror_(
          clock, panel, progress_.mirror, [this](v1::Event event) { record(std::move(event)); },
          [this] { act(); }),
      seen_link_(panel.link()),
      seen_power_(panel.power()),
      alarm_(clock) {
  panel_.tracker().expect_timers([this] { return own_timer(); });
}

PanelController::~PanelController() {
  panel_.tracker().expect_timers({});
  panel_.power_control().want({}, nullptr, {});
}

void PanelController::follow(schedule::AssignedRules rules,
                             std::shared_ptr<panel::Stagger> stagger) {
  rules_ = std::move(rules);
  stagger_ = std::move(stagger);
  progress_.follow(governing(), stamp(clock_.wall()));
  wanted_.reset();
  review();
}

void PanelController::review() {
  const WallTime now = clock_.wall();
  if (clock_trusted_) {
    // The controller is about to refresh them and call again.
    if (!rules_.is_current(now)) return;
    progress_.catch_up(governing(), now);
    const schedule::Circumstances circumstances = circumstances_of(panel_, progress_);
    wanted_ = schedule::wanted(rules_, progress_, circumstances, now);
    record_wanted(now);
    settings_.want(wanted_->settings);
    panel_.watch(governed_names(rules_, *wanted_, circumstances.light_setting));
    if (!progress_.hold && !progress_.maintenance && holds_asked_.empty()) record_missed();

    const WallTime silence_end =
        progress_.silence ? schedule::end_of(*progress_.silence) : WallTime::max();
    const WallTime next = std::min(wanted_->valid_until, silence_end);
    alarm_.cancel();
    if (next != WallTime::max()) alarm_.after(time_until(next, now), [this] { review(); });
  }
  act();
}

void PanelController::act() {
  if (awaits_review()) return;
  step();
  save();
}

// Goes by the last review, which makes it cheap enough for every change of the panel. Returns
// whether it changed the progress.
bool PanelController::step() {
  bool changed = false;
  const panel::Wish power = wish();
  panel_.power_control().want(power, stagger_,
                              [this](const panel::Wish& tried, const panel::ValueResult& result) {
                                take_outcome(tried, result);
                              });
  if (wanted_) {
    const bool switching = panel_.power_control().busy();
    // An Off that cannot be made must not keep policies from a panel that stays lit.
    const bool about_to_switch =
        power.kind == panel::Wish::Kind::owed && panel_.power_control().last_failure().empty();
    changed = settings_.work(commands_running_ == 0 && !switching && !about_to_switch);
    mirror_.aim(progress_.maintenance ? nullptr : rules_.schedule,
                holds_asked_.empty() ? progress_.hold : holds_asked_.back());
    if (!switching) changed |= mirror_.work();
  }
  publish();
  return changed;
}

panel::Wish PanelController::wish() const {
  using Kind = panel::Wish::Kind;
  if (!wanted_) return {.suspended = governing() != nullptr};
  const std::optional<schedule::WantedPower>& power = wanted_->power;
  panel::Wish wish{.suspended = power && !holds_asked_.empty(), .expects_dark = wanted_->dark};
  if (!power) return wish;

  const WallTime now = clock_.wall();
  wish.kind = power->enforced ? Kind::enforced : Kind::made;
  wish.power = power->power;
  wish.cause = governing() != nullptr ? schedule::schedule_cause(progress_.schedule) : "hold";
  wish.due = power->since;
  if (!progress_.hold && progress_.made && progress_.made->at > now) {
    // The clock was set back a little.
    wish.power = progress_.made->power;
    wish.due = progress_.made->at;
    wish.expects_dark = panel::is_dark(wish.power);
  } else if (!progress_.has_made(*power)) {
    wish.kind = Kind::owed;
  }
  if (const auto& next = wanted_->next_switch; next && next->power() != wish.power) {
    wish.ends = clock_.now() + time_until(to_wall_time(next->at()), now);
  }
  return wish;
}

void PanelController::take_outcome(const panel::Wish& wish, const panel::ValueResult& result) {
  const v1::Result::Outcome outcome = result ? v1::Result::OK : result.error().outcome;
  const bool owed = wish.kind == panel::Wish::Kind::owed && outcome != v1::Result::SUPERSEDED;
  const char* remark = owed ? "" : "the panel was not as wanted";
  v1::Event event = set_event(wish.cause, power_values(wish.power), outcome,
                              result ? remark : result.error().detail);
  if (owed && wish.due >= progress_.since) {
    *event.mutable_switch_at() = to_timestamp(wish.due);
    progress_.recorded = std::max(progress_.recorded, wish.due);
  }
  if (owed && result) progress_.made = {.at = wish.due, .power = wish.power};

  // What the panel did goes into the history first.
  panel_.flush();
  if (std::exchange(last_due_, wish.due) != wish.due) failures_.reset();
  if (failures_.is_worth_recording(outcome)) record(std::move(event));
  act();
}

// A panel's clock is only right to the minute, and a poll adds to that.
panel::Power PanelController::own_timer() const {
  const panel::Power due =
      panel::is_dark(panel_.tracker().observed().power) ? v1::PanelState::ON : v1::PanelState::OFF;
  for (const panel::Power power : {due, v1::PanelState::OFF}) {
    if (mirror_.switches_near(power, clock_.wall(),
                              std::chrono::floor<schedule::TimeOfDay>(panel::timer_tolerance)))
      return power;
  }
  // The agent may have been down when the timer fired.
  if (!panel_.tracker().observed().stale || governing() == nullptr) return panel::power_unknown;
  const std::optional<schedule::ScheduledChange>& edge = governing()->position().edge;
  return edge && mirror_.switches_near(edge->power, edge->at, 1min) ? edge->power
                                                                    : panel::power_unknown;
}

void PanelController::panel_changed() {
  // The hour keeps the explanation's dates true.
  const std::pair seen(panel_.tracker().revision(),
                       std::chrono::floor<std::chrono::hours>(clock_.wall()));
  if (std::exchange(seen_revision_, seen) == seen) return;

  const bool new_link = std::exchange(seen_link_, panel_.link()) != panel_.link();
  const bool new_power = std::exchange(seen_power_, panel_.power()) != panel_.power();
  if ((new_link || new_power) && seen_link_ == v1::PanelState::ONLINE) {
    settings_.end_pauses();
    if (new_link || seen_power_ == v1::PanelState::ON) mirror_.recheck();
  }
  if (new_power && progress_.maintenance) {
    review();
  } else if ((is_governed() || progress_.mirror) && !awaits_review() && step()) {
    save();
  }
}

bool PanelController::is_governed() const {
  return governing() != nullptr || !rules_.policies.empty() || progress_.hold ||
         !progress_.setting_holds.empty() || !progress_.restores.empty() || progress_.maintenance;
}

void PanelController::clock_jumped() {
  mirror_.recheck();
  review();
}

void PanelController::command(panel::Plan plan, WallTime given_at,
                              std::optional<WallTime> hold_until,
                              panel::OrderQueue::OnResult done) {
  auto hold = holds_asked_.end();
  if (plan.power != panel::power_unknown) {
    // Schedules do not tell standby from off.
    const panel::Power power = panel::is_dark(plan.power) ? v1::PanelState::OFF : plan.power;
    hold = holds_asked_.insert(hold,
                               {.power = power, .given_at = stamp(given_at), .until = hold_until});
  }
  ++commands_running_;
  // The mirror's writes go ahead of the command, after which the panel may not take them.
  if (is_governed()) act();

  auto on_result = [this, hold, given_at, hold_until, sets = !plan.assignments.empty(),
                    then = std::move(done)](v1::Result result) {
    --commands_running_;
    const bool was_governed = is_governed();
    if (hold != holds_asked_.end()) {
      // Power may have been set although another of the command's values was not.
      if (result.values().contains("power")) {
        progress_.hold =
            governing() != nullptr || hold->until ? std::optional(*hold) : std::nullopt;
      }
      holds_asked_.erase(hold);
    }
    if (sets) settings_.hold(result.values(), stamp(given_at), hold_until);
    if (was_governed || is_governed()) review();
    then(std::move(result));
  };
  panel_.submit(std::move(plan), std::move(on_result));
}

void PanelController::begin_maintenance(v1::PanelState::Maintenance maintenance) {
  progress_.maintenance = std::move(maintenance);
  review();
}

void PanelController::silence(v1::PanelState::Silence silence) {
  progress_.silence = std::move(silence);
  review();
}

bool PanelController::release() {
  const bool any = progress_.release(stamp(clock_.wall()));
  review();
  return any;
}

void PanelController::record_wanted(WallTime now) {
  for (v1::WantedChange& change : wanted_changes(progress_, governing(), *wanted_, now)) {
    progress_.last_wanted = change;
    change.set_panel(panel_.id());
    journal_.note_wanted(change);
  }
}

void PanelController::record_missed() {
  if (governing() == nullptr) return;
  const std::span recent(governing()->position().recent);
  for (const auto& change : recent.last(std::min(recent.size(), max_missed_recorded + 1))) {
    if (change.at < progress_.since || change.at <= progress_.recorded) continue;
    if (wanted_->power && wanted_->power->since == change.at) continue;
    v1::Event event = set_event(
        schedule::schedule_cause(progress_.schedule), power_values(change.power),
        v1::Result::EXPIRED,
        mirror_.switches_near(change.power, change.at, 1min)
            ? "the agent did not make this switch, though a timer of the panel's was set for it"
            : "the switch was no longer due by the time that it could be made");
    *event.mutable_switch_at() = to_timestamp(change.at);
    record(std::move(event));
    progress_.recorded = change.at;
  }
}

void PanelController::record(v1::Event event) {
  event.set_panel(panel_.id());
  *event.mutable_at() = to_timestamp(clock_.wall());
  journal_.append(std::move(event));
}

void PanelController::publish() {
  v1::PanelState fields;
  fields.set_schedule(progress_.schedule);
  fields.set_mirror(mirror_.status());
  if (wanted_ && wanted_->next_switch) *fields.mutable_next_switch() = *wanted_->next_switch;
  if (progress_.maintenance) *fields.mutable_maintenance() = *progress_.maintenance;
  if (progress_.silence) *fields.mutable_silenced() = *progress_.silence;
  if (wanted_ && is_governed()) {
    *fields.mutable_wanted() = explain({.rules = rules_,
                                        .progress = progress_,
                                        .wanted = *wanted_,
                                        .settings = settings_.governed(),
                                        .failures = settings_.failures(),
                                        .panel = panel_,
                                        .clock = clock_});
  }
  if (progress_.hold) {
    fields.mutable_hold()->set_power(progress_.hold->power);
    if (const auto end = end_of(*progress_.hold, governing())) {
      *fields.mutable_hold()->mutable_until() = to_timestamp(*end);
    }
  }
  panel_.show(fields);
}

void PanelController::save() {
  const v1::ScheduleProgress message = to_message(panel_.id(), progress_);
  const std::string bytes = to_sorted_binary(message);
  if (std::exchange(saved_, bytes) != bytes) journal_.save(message);
}

}  // namespace panelfleet::control
