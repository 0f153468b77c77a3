#include "panel/observed.hpp"

#include <algorithm>

namespace panelfleet::panel {
namespace {

// A panel that still answers this long after going dark does not sleep.
constexpr Duration time_to_fall_asleep = 2min;

// One step of the machine. Each public function is a column of the table of transitions.
class Transition {
 public:
  Transition(Observed& observed, const Observation& seen, const Traits& traits, Instant now)
      : o_(observed), seen_(seen), traits_(traits), now_(now) {}

  void answered() {
    using enum Phase;
    o_.stale = false;
    switch (o_.phase) {
      case falling_asleep:
        if (!within(time_to_fall_asleep)) enter(off);
        break;
      case on_sent:
      case waking:
        if (!within(traits_.boot_wait)) enter(steady_phase());
        break;
      case off_sent:
      case shutting_down:
        if (!traits_.reports_power || !within(traits_.shutdown_wait())) enter(steady_phase());
        break;
      case asleep:
      case off_unconfirmed:
        answered_after_off();
        break;
      case waking_from_sleep:
      case waking_from_offline:
        o_.phase = waking;
        o_.power = power_unknown;
        o_.changed_at = now_;
        break;
      case offline:
        // A dark panel that somebody switches on is silent while it boots.
        enter(is_dark(o_.power) && within(traits_.boot_wait) ? answering : returned);
        o_.changed_at = now_;
        break;
      case answering:
      case returned:
      case on:
      case off:
        break;
    }
  }

  void read() {
    const bool was_waking = is_waking(o_.phase);
    const bool was_shutting_down = is_shutting_down(o_.phase);
    answered();
    const Power power = seen_.power;
    if ((was_waking && power == v1::PanelState::ON) ||
        ((was_shutting_down || is_shutting_down(o_.phase)) && satisfies(power, o_.off_asked))) {
      arrive(power, Origin::agent);
    } else if (is_waking(o_.phase) || is_shutting_down(o_.phase)) {
      o_.power = power;
    } else if (power != power_unknown) {
      arrive(power, origin_of(power));
    } else if (o_.phase != Phase::returned && o_.phase != Phase::answering) {
      enter(Phase::answering);
    }
  }

  void silent() {
    using enum Phase;
    o_.stale = false;
    o_.wrong_panel = false;
    switch (o_.phase) {
      case falling_asleep:
        fall_asleep(o_.power, o_.origin);
        break;
      case shutting_down:
        o_.phase = asleep;
        assume_off(Origin::agent);
        break;
      case off_sent:
        o_.phase = off_unconfirmed;
        // That it was an accident is kept, to tell a repeated Off from a first one.
        assume_off(o_.origin == Origin::accident ? Origin::accident : Origin::agent);
        break;
      case on_sent:
        o_.phase = waking_from_offline;
        break;
      case waking:
      case waking_from_offline:
        if (!within(traits_.boot_wait)) enter(offline);
        break;
      case waking_from_sleep:
        if (!within(traits_.boot_wait)) fall_asleep(o_.power, o_.origin);
        break;
      case answering:
      case returned:
      case on:
      case off:
        is_dark(seen_.timer) ? fall_asleep(seen_.timer, Origin::timer) : enter(offline);
        break;
      case asleep:
      case off_unconfirmed:
      case offline:
        break;
    }
  }

  void send_on(Phase if_it_answers) {
    if (!is_silent(o_.phase)) {
      begin_switch(o_.phase == Phase::waking ? Phase::waking : if_it_answers);
    } else if (shown_link(o_) == v1::PanelState::ASLEEP) {
      enter(Phase::waking_from_sleep);
    } else {
      enter(Phase::waking_from_offline);
    }
  }

  void send_off(Phase next) {
    if (is_silent(o_.phase)) return;
    o_.off_asked = seen_.power;
    begin_switch(next);
    if (next == Phase::shutting_down && !traits_.reports_power) arrive(seen_.power, Origin::agent);
  }

  void switched_on() { arrive(v1::PanelState::ON, Origin::agent); }

  void did_not_wake() {
    if (o_.phase == Phase::waking_from_sleep) {
      o_.wake = o_.wake == WakeRecord::works ? WakeRecord::failed_once : WakeRecord::failed;
    }
    enter(is_silent(o_.phase) ? Phase::offline : steady_phase());
  }

  // What was observed was of another panel.
  void start_afresh() {
    o_.wrong_panel = false;
    o_.origin = Origin::accident;
    o_.changed_at = now_;
  }

 private:
  bool within(Duration span) const { return now_ < o_.since + span; }

  void enter(Phase phase) {
    o_.phase = phase;
    o_.since = now_;
  }

  Phase steady_phase() const {
    if (o_.power == power_unknown) return Phase::answering;
    return is_dark(o_.power) ? Phase::off : Phase::on;
  }

  void begin_switch(Phase phase) {
    if (o_.phase == Phase::answering || o_.phase == Phase::returned) o_.power = power_unknown;
    enter(phase);
  }

  void assume_off(Origin origin) {
    o_.power = o_.off_asked;
    o_.origin = origin;
    o_.changed_at = now_;
  }

  // With no Off under way.
  void fall_asleep(Power power, Origin origin) {
    o_.phase = Phase::asleep;
    o_.since = Instant::min();
    o_.power = power;
    o_.origin = origin;
  }

  void answered_after_off() {
    const bool unconfirmed = o_.phase == Phase::off_unconfirmed;
    if (traits_.reports_power && within(traits_.shutdown_wait())) {
      // It may still be on its way down.
      o_.phase = unconfirmed ? Phase::off_sent : Phase::shutting_down;
      o_.power = power_unknown;
      o_.origin = unconfirmed ? Origin::accident : Origin::person;
      o_.by_hand_at = now_;
      return;
    }
    // Some panels never acknowledge Off. So that a person can still light one, a repeated Off is
    // doubted only for as long as a reboot takes.
    const bool rebooted =
        o_.origin != Origin::accident || within(traits_.boot_wait + time_to_fall_asleep);
    enter(unconfirmed && rebooted ? Phase::returned : Phase::answering);
  }

  // Of a power that the agent has not just asked for.
  Origin origin_of(Power power) const {
    const bool known = o_.power != power_unknown;
    if (known && is_dark(power) == is_dark(o_.power)) return o_.origin;
    if (known && is_dark(power) == is_dark(seen_.timer) && seen_.timer != power_unknown) {
      return Origin::timer;
    }
    if (o_.phase == Phase::returned) return Origin::accident;
    return known ? Origin::person : o_.origin;
  }

  void arrive(Power power, Origin origin) {
    const bool switched = is_waking(o_.phase) || is_shutting_down(o_.phase);
    const bool changed = power != o_.power && (switched || o_.power != power_unknown);
    const bool may_sleep = traits_.sleeps_when_off || power == v1::PanelState::STANDBY;
    if (changed) o_.changed_at = now_;
    if (changed && origin == Origin::person) o_.by_hand_at = now_;
    if (power == v1::PanelState::ON) {
      if (o_.phase != Phase::on) enter(Phase::on);
    } else if (may_sleep && (changed || switched)) {
      enter(Phase::falling_asleep);
    } else if (changed || (o_.phase != Phase::falling_asleep && o_.phase != Phase::off)) {
      enter(Phase::off);
    }
    o_.power = power;
    o_.origin = origin;
  }

  Observed& o_;
  const Observation& seen_;
  const Traits& traits_;
  Instant now_;
};

}  // namespace

Duration Traits::shutdown_wait() const { return std::clamp<Duration>(boot_wait, 15s, 45s); }

Observed transition(Observed observed, const Observation& seen, const Traits& traits, Instant now) {
  using enum Observation::Kind;
  Transition step(observed, seen, traits, now);
  switch (seen.kind) {
    case answered:
      step.answered();
      break;
    case read:
      step.read();
      break;
    case silent:
      step.silent();
      break;
    case on_sent:
      step.send_on(Phase::on_sent);
      break;
    case on_acknowledged:
      step.send_on(Phase::waking);
      break;
    case off_sent:
      step.send_off(Phase::off_sent);
      break;
    case off_acknowledged:
      step.send_off(Phase::shutting_down);
      break;
    case woken:
      observed.wake = WakeRecord::works;
      [[fallthrough]];
    case switched_on:
      step.switched_on();
      break;
    case did_not_wake:
      step.did_not_wake();
      break;
    case own_panel:
      if (observed.wrong_panel) step.start_afresh();
      break;
    case wrong_panel:
      observed.wrong_panel = true;
      break;
    case new_panel:
      observed.wake = WakeRecord::untried;
      step.start_afresh();
      break;
  }
  return observed;
}

bool is_silent(Phase phase) { return phase >= Phase::asleep; }

bool is_offline(Phase phase) { return phase >= Phase::offline; }

bool is_waking(Phase phase) {
  return phase == Phase::on_sent || phase == Phase::waking || phase == Phase::waking_from_sleep ||
         phase == Phase::waking_from_offline;
}

bool is_shutting_down(Phase phase) {
  return phase == Phase::off_sent || phase == Phase::shutting_down;
}

bool is_starting_up(const Observed& observed, const Traits& traits, Instant now) {
  if (is_waking(observed.phase) && observed.phase != Phase::waking_from_offline) {
    return now < observed.since + traits.boot_wait;
  }
  return !is_dark(observed.power) && now < observed.changed_at + traits.boot_wait;
}

Link shown_link(const Observed& observed) {
  const bool offline = is_offline(observed.phase);
  if (is_silent(observed.phase) && !offline) return v1::PanelState::ASLEEP;
  if (observed.stale) return v1::PanelState::LINK_UNSPECIFIED;
  return offline ? v1::PanelState::OFFLINE : v1::PanelState::ONLINE;
}

Power shown_power(const Observed& observed, const Traits& traits) {
  const bool lost_track = observed.phase == Phase::answering || observed.phase == Phase::returned ||
                          is_offline(observed.phase);
  const bool outdated = observed.stale && traits.reports_power && !is_silent(observed.phase);
  return lost_track || outdated || observed.wrong_panel ? power_unknown : observed.power;
}

bool is_power_assumed(const Observed& observed, const Traits& traits) {
  return shown_power(observed, traits) != power_unknown &&
         (is_silent(observed.phase) || !traits.reports_power);
}

}  // namespace panelfleet::panel
