#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/value.hpp"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/schedule.pb.h"
#include "schedule/civil.hpp"
#include "schedule/date_range.hpp"

namespace panelfleet::schedule {

using Power = v1::PanelState::Power;

// A moment at which a schedule asks something of its panels.
struct ScheduledChange {
  enum class Kind {
    edge,      // Merged windows open or close.
    lone,      // A window that has only one time.
    settings,  // No switch: within merged windows, other settings come to apply.
  };

  WallTime at;
  Kind kind = Kind::edge;
  Power power = v1::PanelState::OFF;
  Values set;
};

v1::PanelState::Switch to_switch(const ScheduledChange& change);

Duration stagger_of(const v1::Schedule& schedule);

struct TimedValue {
  Value value;
  WallTime since;
};

// What a schedule says at one instant.
struct CalendarPosition {
  // The switches of the last week or so, oldest first.
  std::vector<ScheduledChange> recent;
  // What the windows want, unless a lone switch has since said otherwise. Its time is the epoch if
  // it has been so for over a year.
  std::optional<ScheduledChange> edge;
  // The settings that go with `edge`.
  std::map<std::string, TimedValue> settings;
  // The coming switch, if there is one within a year.
  std::optional<ScheduledChange> next;
  // The next change of any kind, or sooner.
  WallTime valid_until;
};

// A schedule's meaning in time. It has no state and reads no clock.
class Calendar {
 public:
  // Fails as `canonical` does.
  static Expected<Calendar> of(const v1::Schedule& schedule);

  // Everything from `from` up to, but not including, `to`, in order.
  std::vector<ScheduledChange> changes(WallTime from, WallTime to) const;
  // The same without the changes that only concern settings.
  std::vector<ScheduledChange> switches(WallTime from, WallTime to) const;

  CalendarPosition position(WallTime now) const;

  Duration stagger() const { return stagger_; }
  const cctz::time_zone& zone() const { return zone_; }
  cctz::civil_second local(WallTime time) const;
  // A time that the zone skips is the end of the gap. One that it repeats is the first.
  WallTime instant(cctz::civil_second local) const;

 private:
  struct Window {
    Days days;
    std::optional<TimeOfDay> on;
    std::optional<TimeOfDay> off;  // Past 24 h if it lies in the next day.
    Values set;
  };

  struct Exception {
    DateRange days;
    std::vector<Window> windows;
  };

  struct Mark;
  struct Sweep;
  enum class Detail { power, power_and_settings };

  static std::vector<Window> compile(
      const google::protobuf::RepeatedPtrField<v1::Schedule::Window>& windows);

  const std::vector<Window>& windows_on(cctz::civil_day day) const;
  std::vector<Mark> marks(WallTime from, WallTime to) const;
  Sweep sweep(WallTime from, WallTime to, Detail detail) const;
  std::optional<ScheduledChange> last_edge(const Sweep& past) const;

  cctz::time_zone zone_;
  Duration stagger_{};
  std::vector<Window> week_;
  std::vector<Exception> dated_exceptions_;  // By date.
  std::vector<Exception> yearly_exceptions_;
};

}  // namespace panelfleet::schedule
