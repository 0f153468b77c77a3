#include "panel/observed_record.hpp"

#include <algorithm>
#include <utility>

namespace panelfleet::panel {
namespace {

// An agent that starts this soon after its machine has started with it.
constexpr Duration time_to_start_agent = 10min;

// An absent time is the epoch, and so is long ago.
Instant instant_of(const google::protobuf::Timestamp& time, const Clock& clock) {
  return clock.now() -
         std::clamp<Duration>(clock.wall() - to_wall_time(time), 0s, std::chrono::years(1));
}

google::protobuf::Timestamp timestamp_of(Instant time, const Clock& clock) {
  if (time == Instant::min()) return {};
  return to_timestamp(clock.wall() - std::chrono::floor<Duration>(clock.now() - time));
}

Observed from_first_release(const v1::PanelRecord& record, const Clock& clock) {
  Observed observed{.wake = record.wake_failed() ? WakeRecord::failed : WakeRecord::untried};
  const auto power = record.readings().find("power");
  if (power != record.readings().end()) observed.power = power_of(power->second);
  if (record.link() == v1::PanelState::ASLEEP) {
    observed.phase = Phase::asleep;
  } else if (is_dark(observed.power)) {
    observed.phase = record.has_dark_since() ? Phase::falling_asleep : Phase::off;
    observed.since = instant_of(record.dark_since(), clock);
  } else if (observed.power == v1::PanelState::ON) {
    observed.phase = Phase::on;
  }
  return observed;
}

bool machine_has_rebooted(const v1::PanelRecord& record, const Clock& clock) {
  const Duration uptime = clock.uptime();
  const Duration age = clock.wall() - to_wall_time(record.seen_at());
  return record.has_seen_at() && uptime < time_to_start_agent && (age > uptime || age < 0s);
}

}  // namespace

void store_observed(const Observed& observed, const Clock& clock, v1::PanelRecord& record) {
  v1::PanelRecord::Observed& stored = *record.mutable_observed();
  stored.set_phase(std::to_underlying(observed.phase));
  stored.set_power(observed.power);
  stored.set_off_asked(observed.off_asked);
  stored.set_origin(std::to_underlying(observed.origin));
  stored.set_wake(std::to_underlying(observed.wake));
  *stored.mutable_since() = timestamp_of(observed.since, clock);
  *stored.mutable_changed_at() = timestamp_of(observed.changed_at, clock);
  *stored.mutable_by_hand_at() = timestamp_of(observed.by_hand_at, clock);
  record.set_wake_failed(observed.wake == WakeRecord::failed);
  record.clear_dark_since();
}

Observed restore_observed(const v1::PanelRecord& record, const Clock& clock) {
  const v1::PanelRecord::Observed& stored = record.observed();
  Observed observed = !record.has_observed()
                          ? from_first_release(record, clock)
                          : Observed{.phase = static_cast<Phase>(stored.phase()),
                                     .power = stored.power(),
                                     .off_asked = stored.off_asked(),
                                     .origin = static_cast<Origin>(stored.origin()),
                                     .wake = static_cast<WakeRecord>(stored.wake()),
                                     .since = instant_of(stored.since(), clock),
                                     .changed_at = instant_of(stored.changed_at(), clock),
                                     .by_hand_at = instant_of(stored.by_hand_at(), clock)};
  observed.wrong_panel = std::ranges::count(record.alerts(), v1::PanelState::WRONG_PANEL) > 0;
  // The power cut that stopped the machine may well have reached the panel.
  const bool steady = observed.phase == Phase::on || observed.phase == Phase::off;
  if (steady && machine_has_rebooted(record, clock)) {
    if (observed.phase == Phase::on && observed.origin != Origin::person) {
      observed.origin = Origin::accident;
    }
    observed.phase = Phase::offline;
    observed.since = Instant::min();
  }
  return observed;
}

void forget_all_but_waking(v1::PanelRecord& record) {
  record.clear_link();
  record.clear_alerts();
  record.clear_dark_since();
  record.mutable_readings()->erase("power");
  if (!record.has_observed()) return;
  const uint32_t wake = record.observed().wake();
  record.clear_observed();
  record.mutable_observed()->set_wake(wake);
}

}  // namespace panelfleet::panel
