#include "panel/power_control.hpp"

#include <tuple>
#include <utility>

#include "panel/network_standby.hpp"

namespace panelfleet::panel {
namespace {

bool same_wish(const Wish& a, const Wish& b) {
  const auto identity = [](const Wish& wish) {
    return std::tuple(wish.kind == Wish::Kind::command, wish.power, std::string_view(wish.cause),
                      wish.due, wish.suspended);
  };
  return identity(a) == identity(b);
}

std::string_view wake_remedy(const PanelParts& parts) {
  if (parts.medium() == profiles::Medium::serial) return "check its mains and its serial cable";
  if (!has_wake_on_lan(parts.profile)) return "check its mains and its network cable";
  if (parts.mac().empty()) {
    return "check its mains, and put its MAC in the inventory for Wake-on-LAN";
  }
  return "check its mains, its power-save mode, and that Wake-on-LAN reaches its subnet";
}

}  // namespace

// Lives in the coroutine of `command`, which may be destroyed before the outcome.
struct PowerControl::Command {
  Command(PowerControl& owner, const Plan& order, std::optional<std::string> hazard)
      : control(owner),
        plan(order),
        wish{.kind = Wish::Kind::command,
             .power = order.power,
             .cause = order.cause,
             .expires = order.expires,
             .force = order.force,
             .hazard = std::move(hazard)},
        sleeper(owner.parts_.context.clock) {
    control.command_ = this;
  }
  Command(const Command&) = delete;
  ~Command() {
    if (control.command_ == this) control.command_ = nullptr;
  }

  PowerControl& control;
  const Plan& plan;
  Wish wish;
  std::optional<ValueResult> outcome;
  Sleeper sleeper;
};

PowerControl::PowerControl(const PanelParts& parts, std::function<void()> on_idle)
    : parts_(parts), on_idle_(std::move(on_idle)), sleeper_(parts.context.clock), task_(run()) {
  task_.start();
}

void PowerControl::want(Wish wish, std::shared_ptr<Stagger> stagger, OnOutcome on_outcome) {
  if (stagger != stagger_) {
    turn_.reset();
    attempt_.turn = Attempt::Turn::none;
  }
  const auto says_something = [](const Wish& each) {
    return each.kind != Wish::Kind::none || each.suspended || each.expects_dark;
  };
  if (says_something(wish) || says_something(standing_)) sleeper_.wake();
  standing_ = std::move(wish);
  stagger_ = std::move(stagger);
  standing_.staggered = stagger_ != nullptr;
  if (standing_.kind != Wish::Kind::none && !standing_.suspended) unconfirmed_ = {};
  on_outcome_ = std::move(on_outcome);
}

Task<ValueResult> PowerControl::command(const Plan& plan, std::optional<std::string> hazard) {
  Command command(*this, plan, std::move(hazard));
  unconfirmed_ = {};
  sleeper_.wake();
  co_await command.sleeper.until_woken();
  co_return std::move(*command.outcome);
}

void PowerControl::review(bool news) {
  if (news) {
    attempt_.not_before = Instant::min();
    attempt_pauses_.reset();
  }
  sleeper_.wake();
}

bool PowerControl::busy() const {
  return attempt_.sends > 0 || (attempt_.last_look && attempt_.turn == Attempt::Turn::none);
}

Task<> PowerControl::run() {
  for (;;) {
    const Step step = choose_step();
    switch (step.action) {
      case Step::Action::rest:
        rest();
        co_await sleeper_.until_woken();
        break;
      case Step::Action::wait:
        co_await sleeper_.until(step.until);
        break;
      case Step::Action::look:
        co_await look();
        break;
      case Step::Action::queue:
        attempt_.turn = Attempt::Turn::waiting;
        turn_.emplace(*stagger_, [this] {
          attempt_.turn = Attempt::Turn::granted;
          sleeper_.wake();
        });
        on_idle_();
        break;
      case Step::Action::send:
        co_await send();
        break;
      case Step::Action::succeed:
        succeed();
        break;
      case Step::Action::fail:
        fail(step.failure);
        break;
    }
  }
}

Step PowerControl::choose_step() {
  pursue_newest_wish();
  take_alert_steps();
  return next_step(wish_, parts_.tracker.observed(), attempt_, parts_.tracker.traits(),
                   parts_.context.clock.now());
}

const Wish& PowerControl::newest_wish() const {
  if (command_ != nullptr) return command_->wish;
  return standing_.kind == Wish::Kind::none && !standing_.suspended &&
                 unconfirmed_.kind != Wish::Kind::none
             ? unconfirmed_
             : standing_;
}

void PowerControl::pursue_newest_wish() {
  if (!same_wish(wish_, newest_wish())) {
    if (attempt_.sends > 0 && wish_.kind != Wish::Kind::command) {
      report(std::unexpected(
          profiles::Rejection{.outcome = v1::Result::SUPERSEDED,
                              .detail = "a command, another switch or a new schedule came first"}));
    }
    attempt_pauses_.reset();
    begin_attempt(0, Instant::min());
  }
  wish_ = newest_wish();
  if (is_dark(wish_.power) && !wish_.hazard) wish_.hazard = off_hazard(parts_);
  wish_.overtaken = command_ != nullptr && command_->plan.overtaken.contains("power");
}

void PowerControl::begin_attempt(int failures, Instant not_before) {
  const bool was_busy = busy();
  attempt_ = {.failures = failures, .not_before = not_before};
  turn_.reset();
  // On a shared line, the pauses leave most of the time to the other panels.
  look_pauses_ = Backoff(250ms, parts_.tracker.traits().shares_line ? 15s : 2s);
  if (was_busy) on_idle_();
}

void PowerControl::rest() {
  StateTracker& tracker = parts_.tracker;
  const bool as_wished = wish_.kind != Wish::Kind::none && satisfies(tracker.power(), wish_.power);
  begin_attempt(as_wished ? 0 : attempt_.failures, Instant::min());
  if (as_wished && tracker.observed().phase == Phase::on &&
      tracker.observed().origin == Origin::accident) {
    tracker.observe({.kind = Observation::Kind::switched_on}, wish_.cause);
  }
}

Task<> PowerControl::look() {
  const Plan plan = terms();
  Conversation talk(parts_, plan);
  const Phase phase = parts_.tracker.observed().phase;
  const bool switching = attempt_.sends > 0 || is_waking(phase) || is_shutting_down(phase);
  // A waking panel is sent the next On rather than asked again.
  line::Reply reply =
      co_await talk.read(power_read(parts_.profile), switching ? plan.cause : seen_at_panel,
                         is_waking(phase) ? 1 : Conversation::max_tries);
  if (reply.answered()) co_await talk.check_identity();
  // Somebody may have changed it at the panel since it was polled.
  if (is_dark(wish_.power) && !switching && reply.accepted() && !is_dark(parts_.tracker.power())) {
    for (const profiles::Setting* guard : network_standby_settings(parts_)) {
      co_await talk.read(*guard->read(), seen_at_panel, 1);
    }
  }
  attempt_.last_look = reply.outcome;
  attempt_.next_look_at = talk.now() + look_pauses_.next();
  if (!reply.answered()) last_reply_ = std::move(reply);
}

Task<> PowerControl::send() {
  using Kind = Observation::Kind;
  const Plan plan = terms();
  Conversation talk(parts_, plan);
  StateTracker& tracker = parts_.tracker;
  const bool on = !is_dark(wish_.power);
  const bool silent = is_silent(tracker.observed().phase) || parts_.station.failures() > 0;
  const std::shared_ptr<Stagger> stagger = turn_ ? stagger_ : nullptr;

  // A second On that had to queue gets a whole boot wait of its own.
  if (attempt_.sends == 0 || (attempt_.sends == 1 && stagger)) attempt_.first_sent_at = talk.now();
  ++attempt_.sends;
  attempt_.found_dark |= on && is_dark(tracker.power());
  attempt_.found_silent |= on && is_silent(tracker.observed().phase);
  attempt_.last_look.reset();
  attempt_.turn = Attempt::Turn::none;
  if (stagger) stagger->begin_pause();
  turn_.reset();

  protocol::Frame frame = talk.power_frame(wish_.power);
  if (on && silent) {
    last_reply_ = co_await wake_silent_panel(talk, std::move(frame));
  } else {
    last_reply_ = co_await talk.send(std::move(frame));
    const Kind acknowledged = on ? Kind::on_acknowledged : Kind::off_acknowledged;
    const Kind sent = on ? Kind::on_sent : Kind::off_sent;
    if (last_reply_.sent() && !last_reply_.refused()) {
      tracker.observe({.kind = last_reply_.accepted() ? acknowledged : sent, .power = wish_.power},
                      plan.cause);
      parts_.station.pause_until(talk.now() + parts_.profile.find("power")->pause());
    }
    attempt_.acknowledged |= last_reply_.accepted();
  }
  attempt_.last_send = last_reply_.outcome;
  // The line may have kept the frame waiting.
  if (stagger && last_reply_.sent()) stagger->begin_pause();
}

// Whatever comes back may be left over from before, so it is not taken as an acknowledgement.
Task<line::Reply> PowerControl::wake_silent_panel(Conversation& talk, protocol::Frame on) {
  parts_.tracker.observe({.kind = Observation::Kind::on_sent}, talk.plan().cause);
  const auto mac = parse_mac(parts_.mac());
  if (mac && parts_.medium() == profiles::Medium::lan) {
    parts_.context.lan.wake(*mac, parts_.station.line().peer(), parts_.row.wake_address());
  }
  line::Reply reply =
      co_await parts_.station.send_unacknowledged(std::move(on), talk.plan().expires);
  if (reply.answered()) reply = {.outcome = line::Reply::Outcome::unanswered};
  co_return reply;
}

void PowerControl::succeed() {
  StateTracker& tracker = parts_.tracker;
  const Observed& observed = tracker.observed();
  const bool was_read =
      tracker.traits().reports_power && attempt_.last_look == line::Reply::Outcome::accepted &&
      observed.phase != Phase::answering && satisfies(observed.power, wish_.power);
  if (!is_dark(wish_.power) && (was_read || !tracker.traits().reports_power)) {
    // A schedule tries for hours, and would take the credit for whoever lights a silent panel.
    const bool woken = attempt_.found_dark || (command_ != nullptr && attempt_.found_silent);
    tracker.observe({.kind = woken ? Observation::Kind::woken : Observation::Kind::switched_on},
                    wish_.cause);
  }
  if (command_ != nullptr && observed.phase == Phase::off_unconfirmed) {
    unconfirmed_ = wish_;
    unconfirmed_.kind = Wish::Kind::made;
  }
  const bool known = was_read || is_silent(observed.phase);
  const Value value = power_value(known ? observed.power : wish_.power);
  attempt_pauses_.reset();
  begin_attempt(0, Instant::min());
  report(KnownValue{.value = value, .verified = was_read});
}

void PowerControl::fail(Step::Failure failure) {
  profiles::Rejection rejection = explain(failure);
  if (failure == Step::Failure::did_not_wake) {
    parts_.tracker.observe({.kind = Observation::Kind::did_not_wake}, seen_at_panel);
    parts_.tracker.take_silence(seen_at_panel);
  }
  last_failure_ = rejection.detail;
  begin_attempt(attempt_.failures + 1, parts_.context.clock.now() + attempt_pauses_.next());
  report(std::unexpected(std::move(rejection)));
}

profiles::Rejection PowerControl::explain(Step::Failure failure) {
  using enum Step::Failure;
  const Plan plan = terms();
  const Conversation talk(parts_, plan);
  const Observed& observed = parts_.tracker.observed();
  const std::string advice =
      network_standby_advice(parts_.profile, parts_.station.line().address());
  switch (failure) {
    case overtaken:
      return {.outcome = v1::Result::SUPERSEDED,
              .detail = "a newer command for power came before the panel had switched"};
    case cannot_switch:
      return {
          .outcome = v1::Result::UNSUPPORTED,
          .detail = fmt::format(
              "the profile {} has no set for power; add one, or take the panel out of the schedule",
              parts_.profile.name())};
    case unsafe:
      return {.outcome = v1::Result::REFUSED,
              .detail =
                  *hazard_of(wish_, observed) + (observed.wake == WakeRecord::failed ? advice : ""),
              .can_force = true};
    case did_not_wake:
    case not_woken_in_time:
      return {.outcome = v1::Result::UNREACHABLE,
              .detail = fmt::format("the panel did not wake within {} ({}); {}{}",
                                    format_duration(parts_.context.boot_wait),
                                    parts_.station.last_error(), wake_remedy(parts_), advice)};
    case mismatch:
      return panel::mismatch("power", power_value(wish_.power), power_value(observed.power));
    case expired:
      return talk.rejection({.outcome = line::Reply::Outcome::expired}, "power");
    case none:
    case wrong_panel:
    case not_taken:
      break;
  }
  return talk.rejection(last_reply_, "power");
}

void PowerControl::report(ValueResult outcome) {
  if (wish_.kind != Wish::Kind::command) {
    // A copy, since the call may replace it.
    if (const OnOutcome on_outcome = on_outcome_) on_outcome(wish_, outcome);
  } else if (Command* command = std::exchange(command_, nullptr)) {
    command->outcome = std::move(outcome);
    command->sleeper.wake();
    // The next command is a new wish, even if it says the same.
    wish_ = {};
    begin_attempt(0, Instant::min());
  }
}

void PowerControl::take_alert_steps() {
  using Action = AlertSteps::Action;
  StateTracker& tracker = parts_.tracker;
  const AlertSteps steps = next_alert_steps(standing_, tracker.observed(),
                                            same_wish(wish_, standing_) ? attempt_ : Attempt(),
                                            tracker.traits(), parts_.context.clock.now());
  if (steps.unreachable == Action::raise) {
    tracker.alerts().on_unreachable(parts_.station.last_error());
  } else if (steps.unreachable == Action::clear) {
    tracker.alerts().clear(v1::PanelState::UNREACHABLE);
  }
  if (steps.wrong_power == Action::raise) {
    std::string who = standing_.cause;
    std::ranges::replace(who, ':', ' ');
    tracker.alerts().raise(v1::PanelState::WRONG_POWER,
                           fmt::format("{} cannot switch it {}: {}", who,
                                       is_dark(standing_.power) ? "off" : "on", last_failure_));
  } else if (steps.wrong_power == Action::clear) {
    tracker.alerts().clear(v1::PanelState::WRONG_POWER);
  }
}

}  // namespace panelfleet::panel
