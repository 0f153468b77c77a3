#pragma once

#include <optional>
#include <string>

#include "line/station.hpp"
#include "panel/observed.hpp"

// What to do next about a panel's power, given what is wished and what is observed. Commands and
// schedules share it, so every guard and wait is here once. It has no I/O and reads no clock.
namespace panelfleet::panel {

// A panel's own timer, or a mains timer, may switch it this much ahead of the schedule.
inline constexpr Duration timer_tolerance = 5min;

// The power that a command or a schedule asks for.
struct Wish {
  enum class Kind {
    none,
    // One attempt, whatever the panel seems to be.
    command,
    // Attempts until one succeeds.
    owed,
    // One has. The power is restored if an accident changes it, and not if a person does.
    made,
    // One has, and the power is restored whatever changes it.
    enforced,
  };

  Kind kind = Kind::none;
  Power power = power_unknown;
  // For the events that it brings about. With `due`, it tells one wish from the next.
  std::string cause;
  WallTime due;
  // Nothing is sent after this.
  Instant expires = Instant::max();
  bool force = false;
  // A newer command waits, so nothing is sent a second time.
  bool overtaken = false;
  // Why this Off could strand the panel, beyond what is observed.
  std::optional<std::string> hazard;

  // The rest is for schedules.
  // It stands back, for a command or until the clock is right.
  bool suspended = false;
  // Each On waits for its turn.
  bool staggered = false;
  // Silence is no fault, since the panel should be dark.
  bool expects_dark = false;
  // When the opposite will be wished.
  Instant ends = Instant::max();
};

// How far the present attempt at a wish has got.
struct Attempt {
  enum class Turn { none, waiting, granted };
  using Outcome = line::Reply::Outcome;

  // The attempts before this one that failed, and the pause after them.
  int failures = 0;
  Instant not_before = Instant::min();

  Turn turn = Turn::none;
  int sends = 0;
  Instant first_sent_at;
  Outcome last_send = Outcome::unsent;
  bool acknowledged = false;
  // What the panel was when On was sent to it.
  bool found_dark = false;
  bool found_silent = false;

  // Absent unless power has been read since the last send.
  std::optional<Outcome> last_look;
  Instant next_look_at = Instant::min();
};

struct Step {
  enum class Action {
    rest,
    wait,
    // Read power, or a mere sign of life.
    look,
    // Ask for a turn in the stagger.
    queue,
    send,
    // These end the attempt.
    succeed,
    fail,
  };

  enum class Failure {
    none,
    expired,
    overtaken,
    wrong_panel,
    cannot_switch,
    // See `hazard_of`.
    unsafe,
    // The last reply, or the lack of one, says why.
    not_taken,
    // On was sent again and again, to the end of the boot wait.
    did_not_wake,
    // The same, but the sending was cut short, so it says nothing about the panel.
    not_woken_in_time,
    mismatch,
  };

  Action action = Action::rest;
  Failure failure = Failure::none;
  // For `wait`.
  Instant until;

  bool operator==(const Step&) const = default;
};

Step next_step(const Wish& wish, const Observed& observed, const Attempt& attempt,
               const Traits& traits, Instant now);

// The stranding guard: why the wish must not be carried out, and the remedy.
std::optional<std::string> hazard_of(const Wish& wish, const Observed& observed);

// What becomes of the two alerts that depend on what a schedule wishes.
struct AlertSteps {
  enum class Action { keep, raise, clear };

  Action unreachable = Action::keep;
  Action wrong_power = Action::keep;

  bool operator==(const AlertSteps&) const = default;
};

AlertSteps next_alert_steps(const Wish& wish, const Observed& observed, const Attempt& attempt,
                            const Traits& traits, Instant now);

}  // namespace panelfleet::panel
