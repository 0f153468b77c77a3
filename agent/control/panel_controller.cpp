#include "control/panel_controller.hpp"

#include <algorithm>
#include <span>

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

}  // namespace

PanelController::PanelController(Clock& clock, const bool& clock_trusted, const Journal& journal,
                                 panel::Panel& panel, Progress progress)
    : clock_(clock),
      clock_trusted_(clock_trusted),
      journal_(journal),
      panel_(panel),
      progress_(std::move(progress)),
      saved_(progress_),
      settings_(
          clock, panel, progress_, [this](v1::Event event) { record(std::move(event)); },
          [this] { review(); }),
      mirror_(
          clock, panel, progress_.mirror, [this](v1::Event event) { record(std::move(event)); },
          [this] { review(); }),
      seen_link_(panel.link()),
      seen_power_(panel.power()),
      alarm_(clock) {
  panel_.tracker().expect_timers([this] { return own_timer(); });
}

PanelController::~PanelController() {
  panel_.tracker().expect_timers({});
  panel_.power_control().want({}, nullptr, {});
}

void PanelController::follow(RunningSchedule schedule) {
  schedule_ = std::move(schedule);
  progress_.follow(governing(), stamp(clock_.wall()));
  review();
}

void PanelController::review() {
  const WallTime now = clock_.wall();
  if (!clock_trusted_) {
    want({.suspended = governing() != nullptr});
    publish({});
    return;
  }
  // The controller is about to refresh it and call again.
  if (governing() != nullptr && !governing()->is_current(now)) return;

  progress_.catch_up(governing(), now);
  const schedule::Wanted wanted = schedule::wanted(
      {.schedule = governing(), .governed_since = progress_.since, .hold = progress_.hold}, now);
  if (!progress_.hold && holds_asked_.empty()) record_missed(wanted);

  const panel::Wish wish = wish_for(wanted, now);
  want(wish);
  const bool switching = panel_.power_control().busy();
  settings_.work(wanted.settings,
                 commands_running_ == 0 && !switching && wish.kind != panel::Wish::Kind::owed);
  mirror_.aim(schedule_.active, holds_asked_.empty() ? progress_.hold : holds_asked_.back());
  if (!switching) mirror_.work();

  alarm_.cancel();
  if (wanted.until) alarm_.after(time_until(*wanted.until, now), [this] { review(); });
  publish(wanted);
}

panel::Wish PanelController::wish_for(const schedule::Wanted& wanted, WallTime now) const {
  using Kind = panel::Wish::Kind;
  panel::Wish wish{.suspended = wanted.power && !holds_asked_.empty(), .expects_dark = wanted.dark};
  if (!wanted.power) return wish;
  wish.kind = wanted.power->enforced ? Kind::enforced : Kind::made;
  wish.power = wanted.power->power;
  wish.cause = governing() != nullptr ? schedule_cause(progress_.schedule) : "hold";
  wish.due = wanted.power->since;
  if (!progress_.hold && progress_.made && progress_.made->at > now) {
    // The clock was set back a little.
    wish.power = progress_.made->power;
    wish.due = progress_.made->at;
    wish.expects_dark = panel::is_dark(wish.power);
  } else if (!progress_.has_made(*wanted.power)) {
    wish.kind = Kind::owed;
  }
  if (wanted.next_switch && wanted.next_switch->power() != wish.power) {
    wish.ends = clock_.now() + time_until(to_wall_time(wanted.next_switch->at()), now);
  }
  return wish;
}

void PanelController::want(panel::Wish wish) {
  panel_.power_control().want(std::move(wish), schedule_.stagger,
                              [this](const panel::Wish& tried, const panel::ValueResult& result) {
                                take_outcome(tried, result);
                              });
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
  std::erase_if(failures_recorded_,
                [&](const auto& failure) { return result || failure.first != wish.due; });
  if (result || failures_recorded_.emplace(wish.due, outcome).second) record(std::move(event));
  review();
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
  const bool new_link = std::exchange(seen_link_, panel_.link()) != panel_.link();
  const bool new_power = std::exchange(seen_power_, panel_.power()) != panel_.power();
  if ((new_link || new_power) && seen_link_ == v1::PanelState::ONLINE) {
    settings_.end_pause();
    if (new_link || seen_power_ == v1::PanelState::ON) mirror_.recheck();
  }
  if (governing() != nullptr || progress_.mirror) review();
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
  review();

  const bool sets = !plan.assignments.empty();
  panel_.submit(std::move(plan), [this, hold, sets, then = std::move(done)](v1::Result result) {
    --commands_running_;
    if (hold != holds_asked_.end()) {
      // Power may have been set although another of the command's values was not.
      if (result.values().contains("power")) {
        progress_.hold =
            governing() != nullptr || hold->until ? std::optional(*hold) : std::nullopt;
      }
      holds_asked_.erase(hold);
    }
    if (sets && governing() != nullptr) settings_.overrule(result.values());
    review();
    then(std::move(result));
  });
}

void PanelController::record_missed(const schedule::Wanted& wanted) {
  if (governing() == nullptr) return;
  const std::span recent(governing()->position().recent);
  for (const auto& change : recent.last(std::min(recent.size(), max_missed_recorded + 1))) {
    if (change.at < progress_.since || change.at <= progress_.recorded) continue;
    if (wanted.power && wanted.power->since == change.at) continue;
    v1::Event event = set_event(
        schedule_cause(progress_.schedule), power_values(change.power), v1::Result::EXPIRED,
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

void PanelController::publish(const schedule::Wanted& wanted) {
  v1::PanelState fields;
  fields.set_schedule(progress_.schedule);
  fields.set_mirror(mirror_.status());
  if (wanted.next_switch) *fields.mutable_next_switch() = *wanted.next_switch;
  if (progress_.hold) {
    fields.mutable_hold()->set_power(progress_.hold->power);
    if (const auto end = end_of(*progress_.hold, governing())) {
      *fields.mutable_hold()->mutable_until() = to_timestamp(*end);
    }
  }
  panel_.show(fields);
  if (progress_ == saved_) return;
  saved_ = progress_;
  journal_.save(to_message(panel_.id(), progress_));
}

}  // namespace panelfleet::control
