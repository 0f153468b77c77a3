#include "schedule/week.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace panelfleet::schedule {
namespace {

constexpr TimeOfDay one_week = std::chrono::weeks(1);
// A timer that is set for a time just past may still fire, if the panel's clock lags.
constexpr TimeOfDay just_past = 5min;

// The switches of one weekday, by the minute.
using DayPlan = std::map<TimeOfDay, ScheduledChange>;

TimeOfDay time_of_day(cctz::civil_second local) {
  return TimeOfDay(local - cctz::civil_second(cctz::civil_day(local)));
}

// The switches of the next seven days, without any that could fire a week early.
std::vector<ScheduledChange> switches_to_mirror(const Calendar& calendar, WallTime now,
                                                Exemption held) {
  const cctz::civil_second horizon = calendar.local(now) + one_week.count();
  std::set<std::pair<cctz::civil_second, Power>> repeats;
  std::vector<ScheduledChange> coming;
  for (ScheduledChange& change : calendar.switches(now - just_past, now + one_week + 24h)) {
    if (change.at < held.until && change.power != held.power) continue;
    const cctz::civil_second local = calendar.local(change.at);
    if (change.at <= now) {
      repeats.emplace(local + one_week.count(), change.power);
    } else if (local < horizon - just_past.count() || repeats.contains({local, change.power})) {
      coming.push_back(std::move(change));
    }
  }
  return coming;
}

// Each On shares a timer with the Off that follows it on the same day. The manual does not say
// what a timer does whose Off is the earlier, so an overnight window takes two.
std::vector<PanelTimer> pair_up(const DayPlan& day) {
  std::vector<PanelTimer> timers;
  for (const auto& [time, change] : day) {
    if (change.power == v1::PanelState::ON) {
      const auto source = change.set.find("source");
      timers.push_back(
          {.on = time, .source = source == change.set.end() ? "" : to_text(source->second)});
    } else if (!timers.empty() && !timers.back().off) {
      timers.back().off = time;
    } else {
      timers.push_back({.off = time});
    }
  }
  return timers;
}

std::vector<PanelTimer> share_timers(const std::array<DayPlan, 7>& days) {
  std::vector<PanelTimer> timers;
  for (size_t day = 0; day < days.size(); ++day) {
    for (const PanelTimer& timer : pair_up(days[day])) {
      auto twin = std::ranges::find_if(timers, [&](const PanelTimer& other) {
        return other.on == timer.on && other.off == timer.off && other.source == timer.source;
      });
      if (twin == timers.end()) twin = timers.insert(twin, timer);
      twin->days.set(day);
    }
  }
  return timers;
}

std::string describe(const PanelTimer& timer) {
  return format_days(timer.days) + (timer.on ? " on " + format_time_of_day(*timer.on) : "") +
         (timer.off ? " off " + format_time_of_day(*timer.off) : "");
}

// Keeps the timers that serve the most days.
void leave_out_surplus(Week& week) {
  if (week.timers.size() <= timer_count) return;
  std::ranges::stable_sort(week.timers, std::greater(),
                           [](const PanelTimer& timer) { return timer.days.count(); });
  std::vector<std::string> surplus;
  for (size_t i = timer_count; i < std::min(week.timers.size(), 2 * timer_count); ++i) {
    surplus.push_back(describe(week.timers[i]));
  }
  if (week.timers.size() > 2 * timer_count) surplus.emplace_back("and more");
  week.misfits.push_back(fmt::format("the week needs {} timers and a panel has {} (left out: {})",
                                     week.timers.size(), timer_count, fmt::join(surplus, ", ")));
  week.timers.resize(timer_count);
}

void note_settings(Week& week, const std::vector<ScheduledChange>& changes) {
  std::set<std::string> names;
  for (const ScheduledChange& change : changes) {
    for (const auto& [name, value] : change.set) {
      if (name != "source") names.insert(name);
      if (name == "source" && change.kind == ScheduledChange::Kind::settings) {
        names.insert("source while the panel is on");
      }
    }
  }
  if (names.empty()) return;
  week.misfits.push_back(fmt::format("timers cannot set {}", fmt::join(names, ", ")));
}

}  // namespace

Week week_ahead(const Calendar& calendar, WallTime now, Exemption held) {
  std::array<DayPlan, 7> days;
  bool rounded = false;
  for (ScheduledChange& change : switches_to_mirror(calendar, now, held)) {
    // Rounding up leaves the exact moment to the agent.
    const cctz::civil_second exact = calendar.local(change.at);
    const cctz::civil_minute minute(exact + 59);
    rounded = rounded || exact.second() != 0;
    days[weekday_of(cctz::civil_day(minute))][time_of_day(minute)] = std::move(change);
  }

  Week week{.timers = share_timers(days)};
  leave_out_surplus(week);
  if (rounded) week.misfits.emplace_back("timers have no seconds, and wait for the next minute");
  if (calendar.stagger() > 0s) week.misfits.emplace_back("timers do not stagger");
  note_settings(week, calendar.changes(now, now + one_week));
  return week;
}

TimerBank arrange(const TimerBank& present, std::vector<PanelTimer> wanted) {
  TimerBank bank;
  for (size_t i = 0; i < timer_count; ++i) {
    if (present[i] && std::erase(wanted, *present[i]) > 0) bank[i] = present[i];
  }
  // A timer that has to change anyway is used before an empty one.
  for (const bool in_use : {true, false}) {
    for (size_t i = 0; i < timer_count && !wanted.empty(); ++i) {
      if (bank[i] || present[i].has_value() != in_use) continue;
      bank[i] = wanted.front();
      wanted.erase(wanted.begin());
    }
  }
  return bank;
}

bool fires(const TimerBank& bank, Power power, cctz::civil_second local, TimeOfDay slack) {
  return std::ranges::any_of(bank, [&](const std::optional<PanelTimer>& timer) {
    if (!timer) return false;
    const std::optional<TimeOfDay> time = power == v1::PanelState::ON ? timer->on : timer->off;
    if (!time) return false;
    // The one day on which the timer could be near enough.
    const cctz::civil_day day(local + (slack - *time).count());
    const TimeOfDay late = TimeOfDay(local - cctz::civil_second(day)) - *time;
    return timer->days[weekday_of(day)] && late <= slack;
  });
}

std::string timer_name(size_t index) { return fmt::format("timer_{}", index + 1); }

Value timer_value(const std::optional<PanelTimer>& timer) {
  Values fields;
  fields["enabled"] = switch_value(timer.has_value());
  if (!timer) return record_value(fields);

  for (const std::string& day : day_names(timer->days)) {
    *fields["days"].mutable_list_value()->add_values() = text_value(day);
  }
  if (timer->on) fields["on_at"] = text_value(format_time_of_day(*timer->on));
  if (timer->off) fields["off_at"] = text_value(format_time_of_day(*timer->off));
  if (!timer->source.empty()) fields["source"] = text_value(timer->source);
  return record_value(fields);
}

std::optional<PanelTimer> timer_in(const Value& value) {
  const Values& fields = value.struct_value().fields();
  const auto field = [&](const std::string& name) -> const Value& {
    const auto found = fields.find(name);
    return found == fields.end() ? Value::default_instance() : found->second;
  };
  if (!field("enabled").bool_value()) return std::nullopt;

  PanelTimer timer{.source = field("source").string_value()};
  for (const Value& day : field("days").list_value().values()) {
    timer.days |= parse_days(day.string_value()).value_or(Days());
  }
  if (const auto on = parse_time_of_day(field("on_at").string_value())) timer.on = *on;
  if (const auto off = parse_time_of_day(field("off_at").string_value())) timer.off = *off;
  return timer;
}

TimerBank timers_in(const Values& values) {
  TimerBank bank;
  for (size_t i = 0; i < timer_count; ++i) {
    const auto value = values.find(timer_name(i));
    if (value != values.end()) bank[i] = timer_in(value->second);
  }
  return bank;
}

Values differences(const TimerBank& present, const TimerBank& wanted) {
  Values values;
  for (size_t i = 0; i < timer_count; ++i) {
    if (present[i] != wanted[i]) values[timer_name(i)] = timer_value(wanted[i]);
  }
  return values;
}

}  // namespace panelfleet::schedule
