#pragma once

#include "core/time.hpp"
#include "panel/power.hpp"

// The state machine of a panel's link and power. It has no I/O and reads no clock.
// docs/developers/architecture.md draws it. The numbers of the three enums are stored.
namespace panelfleet::panel {

enum class Phase {
  // It answers.
  answering = 0,       // Its power is not known.
  returned = 1,        // The same, after an outage that may have changed its power.
  on = 2,              // As read, or as acknowledged if the family cannot report power.
  falling_asleep = 3,  // It has just gone dark, so silence now means sleep.
  off = 4,             // It has stayed dark and awake, so silence now is a fault.
  on_sent = 5,         // It has not acknowledged On.
  waking = 6,          // It has, and does not read ON yet.
  off_sent = 7,        // It has not acknowledged Off.
  shutting_down = 8,   // It has, and does not read dark yet.
  // It is silent.
  asleep = 9,
  off_unconfirmed = 10,  // Since an Off that it did not acknowledge. It may only be rebooting.
  waking_from_sleep = 11,
  offline = 12,
  waking_from_offline = 13,
};

// What brought the present power about.
enum class Origin {
  agent = 0,
  person = 1,
  // A timer that the agent wrote to the panel.
  timer = 2,
  // An outage or a reboot, so nobody asked for it.
  accident = 3,
};

// How the panel has come back from Off.
enum class WakeRecord {
  untried = 0,
  works = 1,
  // After it had worked, so a power cut is the likelier cause.
  failed_once = 2,
  failed = 3,
};

inline constexpr const char* wake_failure =
    "the last time this panel was switched off it went silent and did not wake; change its "
    R"(power-save mode or give its MAC, then try Off with "force":true and On again)";

inline constexpr const char* wrong_panel_remedy =
    "correct the addresses in the inventory or the DHCP server, or, if the panel was moved on "
    R"(purpose, send any get with "force":true)";

// What the rules need to know of a panel.
struct Traits {
  bool reports_power = true;
  // Off may silence it. A family that has a standby of its own answers while it is merely off.
  bool sleeps_when_off = true;
  bool shares_line = false;
  Duration boot_wait{};
  // A user's profile may have no set for power.
  bool can_switch = true;

  // For how long it may read ON after taking Off. A second Off in this time could wake it.
  Duration shutdown_wait() const;
};

struct Observed {
  Phase phase = Phase::answering;
  // The panel has neither answered nor stayed silent since the agent started.
  bool stale = true;
  // What answers is another of the site's panels.
  bool wrong_panel = false;
  // The last that was known, which only `shown_power` vouches for.
  Power power = power_unknown;
  // OFF or STANDBY.
  Power off_asked = v1::PanelState::OFF;
  Origin origin = Origin::agent;
  WakeRecord wake = WakeRecord::untried;
  // When the phase began, or its On or Off was last sent.
  Instant since = Instant::min();
  // When the power last changed or the panel returned. It may refuse things for a while after.
  Instant changed_at = Instant::min();
  // When a person last switched it.
  Instant by_hand_at;

  bool operator==(const Observed&) const = default;
};

struct Observation {
  enum class Kind {
    answered,
    // It answered with `power`, which is unknown if it cannot say.
    read,
    // Several attempts in a row have failed.
    silent,
    on_sent,
    on_acknowledged,
    // These two with the `power` that was asked for.
    off_sent,
    off_acknowledged,
    // The panel is on as the agent wants it. `woken` also shows that it can be woken.
    switched_on,
    woken,
    // On was sent for the whole boot wait, in vain.
    did_not_wake,
    // By its serial number or MAC, what answers is the same as before, another row's, or new.
    own_panel,
    wrong_panel,
    new_panel,
  };

  Kind kind = Kind::answered;
  Power power = power_unknown;
  // What the panel's own timers switch to at about this time, if anything.
  Power timer = power_unknown;
};

Observed transition(Observed observed, const Observation& seen, const Traits& traits, Instant now);

bool is_silent(Phase phase);
bool is_offline(Phase phase);
bool is_waking(Phase phase);
bool is_shutting_down(Phase phase);

// Whether the panel is on its way up, or has only just arrived, and so may yet refuse settings.
bool is_starting_up(const Observed& observed, const Traits& traits, Instant now);

// What the panel's state says.
Link shown_link(const Observed& observed);
Power shown_power(const Observed& observed, const Traits& traits);
bool is_power_assumed(const Observed& observed, const Traits& traits);

}  // namespace panelfleet::panel
