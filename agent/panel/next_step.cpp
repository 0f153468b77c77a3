#include "panel/next_step.hpp"

#include <algorithm>

namespace panelfleet::panel {
namespace {

// For how long a refusal of On is retried, unless the panel has only just gone dark.
constexpr Duration refusal_retry_window = 5s;
constexpr int max_offs_in_an_attempt = 3;

// The rules, with what they are applied to.
struct Situation {
  using Action = Step::Action;
  using Failure = Step::Failure;
  using Outcome = Attempt::Outcome;

  const Wish& wish;
  const Observed& observed;
  const Attempt& attempt;
  const Traits& traits;
  Instant now;

  bool offline() const { return shown_link(observed) == v1::PanelState::OFFLINE; }
  bool about_to_end() const { return now + timer_tolerance >= wish.ends; }

  bool needs_switch() const {
    using enum Wish::Kind;
    if (wish.kind == command) return true;
    if (wish.kind == none || wish.suspended || now > wish.expires) return false;
    if (attempt.sends > 0) return true;
    // A panel that is silent cannot be switched off, so that waits for its return.
    if (wish.kind == owed) return !is_dark(wish.power) || !offline() || attempt.failures == 0;
    return has_strayed();
  }

  // Whether the panel has left a power that it had reached, in a way that is to be undone.
  bool has_strayed() const {
    const Power power = shown_power(observed, traits);
    if (observed.stale || observed.wrong_panel || satisfies(power, wish.power)) return false;
    const bool undo = wish.kind == Wish::Kind::enforced || observed.origin == Origin::accident ||
                      attempt.failures > 0;
    // A panel that has fallen silent may have been switched off, but not on.
    if (offline()) return undo && !is_dark(wish.power);
    if (power == power_unknown) {
      return !traits.reports_power && (undo || observed.phase == Phase::returned);
    }
    return observed.origin == Origin::timer ? !about_to_end() : undo;
  }

  Step next() const {
    if (!needs_switch()) return {};
    if (now < attempt.not_before) return wait(attempt.not_before);
    if (observed.stale && !is_silent(observed.phase)) return look_again();
    if (observed.wrong_panel && !wish.force) return fail(Failure::wrong_panel);
    if (!traits.can_switch) {
      const bool as_wished = satisfies(shown_power(observed, traits), wish.power);
      return as_wished ? Step{.action = Action::succeed} : fail(Failure::cannot_switch);
    }
    if (is_dark(wish.power)) return toward_off();
    return attempt.sends == 0 ? first_on() : confirm_on();
  }

  Step first_on() const {
    if (now > wish.expires) return fail(Failure::expired);
    // It would read ON, and then go dark.
    if (is_shutting_down(observed.phase)) return look_again();
    return attempt.turn == Attempt::Turn::waiting ? wait(wish.expires) : send_on();
  }

  Step confirm_on() const {
    if (!attempt.last_look) return {.action = Action::look};
    if (traits.reports_power ? attempt.last_look == Outcome::accepted && observed.phase == Phase::on
                             : attempt.acknowledged && answered()) {
      return {.action = Action::succeed};
    }
    // One lost packet must not count as a failure to wake.
    const bool second_on_waits = attempt.sends == 1 && attempt.turn != Attempt::Turn::none;
    const Instant deadline = second_on_waits ? Instant::max() : deadline_of_on();
    if (now >= deadline) return on_has_failed();
    if (attempt.turn == Attempt::Turn::granted) return send_on();
    if (now < attempt.next_look_at) return wait(std::min(attempt.next_look_at, deadline));
    return may_repeat() && attempt.turn == Attempt::Turn::none ? send_on()
                                                               : Step{.action = Action::look};
  }

  Instant deadline_of_on() const {
    const Instant latest = attempt.first_sent_at + traits.boot_wait;
    if (attempt.last_send != Outcome::refused || attempt.acknowledged) return latest;
    return std::min(latest, std::max(attempt.first_sent_at + refusal_retry_window, busy_until()));
  }

  Step on_has_failed() const {
    if (wish.overtaken) return fail(Failure::overtaken);
    if (!answered()) return fail(may_repeat() ? Failure::did_not_wake : Failure::not_woken_in_time);
    return attempt.acknowledged ? taken_and_not_shown() : fail(Failure::not_taken);
  }

  Step send_on() const {
    const bool lit = shown_power(observed, traits) == v1::PanelState::ON;
    const bool needs_turn = wish.staggered && !lit && attempt.turn != Attempt::Turn::granted;
    return {.action = needs_turn ? Action::queue : Action::send};
  }

  Step toward_off() const {
    if (attempt.sends == 0 && now > wish.expires) return fail(Failure::expired);
    // On its way up it would seem dark, and on its way down a second Off could wake it.
    if (is_waking(observed.phase) || is_shutting_down(observed.phase)) return look_again();
    if (!traits.reports_power && attempt.acknowledged) return {.action = Action::succeed};
    // On a chain of panels that cannot report power, a look would only double the time.
    const bool look_is_of_use = traits.reports_power || !traits.shares_line ||
                                is_silent(observed.phase) || attempt.sends > 0;
    if (look_is_of_use && !attempt.last_look) return {.action = Action::look};
    if (shown_link(observed) == v1::PanelState::ASLEEP) return {.action = Action::succeed};
    if (look_is_of_use && !answered()) return fail(Failure::not_taken);
    if (traits.reports_power && attempt.last_look == Outcome::accepted && reads(wish.power)) {
      return {.action = Action::succeed};
    }
    return send_off();
  }

  Step send_off() const {
    if (hazard_of(wish, observed)) return fail(Failure::unsafe);
    if (attempt.acknowledged) return taken_and_not_shown();
    if (attempt.sends == 0) return {.action = Action::send};
    if (wish.overtaken) return fail(Failure::overtaken);
    const bool worth_repeating = attempt.last_send == Outcome::refused
                                     ? now < busy_until()
                                     : attempt.sends < max_offs_in_an_attempt;
    if (!worth_repeating || !may_repeat()) return fail(Failure::not_taken);
    return now < attempt.next_look_at ? wait(attempt.next_look_at) : Step{.action = Action::send};
  }

  // An acknowledgement counts where the panel cannot say what its power is.
  Step taken_and_not_shown() const {
    const bool says = attempt.last_look == Outcome::accepted && observed.power != power_unknown &&
                      observed.phase != Phase::answering;
    return says ? fail(Failure::mismatch) : Step{.action = Action::succeed};
  }

  bool reads(Power power) const {
    return observed.phase != Phase::answering && observed.phase != Phase::returned &&
           satisfies(observed.power, power);
  }

  bool answered() const {
    return attempt.last_look == Outcome::accepted || attempt.last_look == Outcome::refused;
  }

  bool may_repeat() const { return !wish.overtaken && now <= wish.expires; }
  Instant busy_until() const { return observed.changed_at + traits.boot_wait; }

  Step look_again() const {
    if (!attempt.last_look || now >= attempt.next_look_at) return {.action = Action::look};
    return wait(attempt.next_look_at);
  }

  static Step wait(Instant until) { return {.action = Action::wait, .until = until}; }
  static Step fail(Failure failure) { return {.action = Action::fail, .failure = failure}; }
};

}  // namespace

Step next_step(const Wish& wish, const Observed& observed, const Attempt& attempt,
               const Traits& traits, Instant now) {
  return Situation{
      .wish = wish, .observed = observed, .attempt = attempt, .traits = traits, .now = now}
      .next();
}

std::optional<std::string> hazard_of(const Wish& wish, const Observed& observed) {
  if (!is_dark(wish.power) || wish.force) return std::nullopt;
  if (observed.wake != WakeRecord::failed) return wish.hazard;
  return wake_failure;
}

AlertSteps next_alert_steps(const Wish& wish, const Observed& observed, const Attempt& attempt,
                            const Traits& traits, Instant now) {
  using enum AlertSteps::Action;
  const Situation situation{
      .wish = wish, .observed = observed, .attempt = attempt, .traits = traits, .now = now};
  if (shown_link(observed) == v1::PanelState::LINK_UNSPECIFIED) return {};
  const bool offline = situation.offline();
  if (offline && wish.expects_dark) return {.unreachable = clear, .wrong_power = clear};
  if (wish.suspended) return {.unreachable = offline ? keep : clear};

  // Its mains may come on with the first On, and go a little before the Off.
  const bool excused =
      offline && (wish.kind == Wish::Kind::owed ? attempt.failures == 0 : situation.about_to_end());
  AlertSteps steps{.unreachable = clear};
  if (offline) steps.unreachable = excused ? keep : raise;
  if (!situation.needs_switch()) {
    steps.wrong_power = clear;
  } else if (!excused && now < attempt.not_before) {
    steps.wrong_power = raise;
  }
  return steps;
}

}  // namespace panelfleet::panel
