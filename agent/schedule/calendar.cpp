#include "schedule/calendar.hpp"

#include <algorithm>
#include <ranges>
#include <span>

#include "schedule/canonical.hpp"

namespace panelfleet::schedule {
namespace {

// An ordinary week shows all that it has within the near horizon. Only long exceptions, and windows
// that never close, need the far one.
constexpr Duration near_horizon = std::chrono::days(8);
constexpr Duration far_horizon = std::chrono::days(400);

bool is_switch(const ScheduledChange& change) {
  return change.kind != ScheduledChange::Kind::settings;
}
bool is_edge(const ScheduledChange& change) { return change.kind == ScheduledChange::Kind::edge; }

void overlay(Values& values, const Values& top) {
  for (const auto& [name, value] : top) values[name] = value;
}

bool has_value(const Values& values, const std::string& name, const Value& value) {
  const auto known = values.find(name);
  return known != values.end() && same(known->second, value);
}

}  // namespace

// One of a window's times on one day.
struct Calendar::Mark {
  cctz::civil_second local;
  bool on;
  const Window* window;
};

// Walks through marks in order, and notes what they change.
struct Calendar::Sweep {
  Detail detail;
  ScheduledChange start;  // What the windows wanted before the first change.
  std::vector<ScheduledChange> changes;

  std::vector<const Window*> open;  // In the order in which they opened.
  ScheduledChange state;
  std::map<std::string, WallTime> set_since;

  // Takes all the marks of one instant.
  std::optional<ScheduledChange> pass(WallTime at, std::span<const Mark> marks) {
    const Mark* lone = nullptr;
    for (const Mark& mark : marks) {
      if (!mark.window->on || !mark.window->off) {
        lone = &mark;
      } else if (mark.on) {
        open.push_back(mark.window);
      } else {
        open.erase(std::ranges::find(open, mark.window));
      }
    }
    const ScheduledChange before = std::exchange(state, wanted(at));
    bool new_settings = false;
    for (const auto& [name, value] : state.set) {
      if (has_value(before.set, name, value)) continue;
      set_since[name] = at;
      new_settings = true;
    }
    ScheduledChange change = state;
    if (state.power == before.power) {
      if (lone == nullptr && !new_settings) return std::nullopt;
      change.kind = lone == nullptr ? ScheduledChange::Kind::settings : ScheduledChange::Kind::lone;
      if (lone != nullptr) change.power = lone->on ? v1::PanelState::ON : v1::PanelState::OFF;
    }
    if (change.power == v1::PanelState::OFF) {
      change.set.clear();
    } else if (lone != nullptr) {
      overlay(change.set, lone->window->set);
    }
    return change;
  }

  ScheduledChange wanted(WallTime at) const {
    ScheduledChange change{.at = at,
                           .power = open.empty() ? v1::PanelState::OFF : v1::PanelState::ON};
    if (detail == Detail::power) return change;
    for (const Window* window : open) overlay(change.set, window->set);
    return change;
  }
};

v1::PanelState::Switch to_switch(const ScheduledChange& change) {
  v1::PanelState::Switch message;
  *message.mutable_at() = to_timestamp(change.at);
  message.set_power(change.power);
  return message;
}

Duration stagger_of(const v1::Schedule& schedule) {
  return schedule.stagger().seconds() * 1s + Duration(schedule.stagger().nanos() / 1'000'000);
}

Expected<Calendar> Calendar::of(const v1::Schedule& schedule) {
  const Expected<v1::Schedule> valid = canonical(schedule);
  if (!valid) return std::unexpected(valid.error());

  Calendar calendar;
  calendar.zone_ = load_zone(valid->timezone()).value();
  calendar.stagger_ = stagger_of(schedule);
  calendar.week_ = compile(valid->windows());
  for (const v1::Schedule::Exception& exception : valid->exceptions()) {
    auto& list = exception.yearly() ? calendar.yearly_exceptions_ : calendar.dated_exceptions_;
    list.push_back(
        {.days = DateRange::of(exception).value(), .windows = compile(exception.windows())});
  }
  std::ranges::sort(calendar.dated_exceptions_, {},
                    [](const Exception& e) { return e.days.first; });
  return calendar;
}

std::vector<Calendar::Window> Calendar::compile(
    const google::protobuf::RepeatedPtrField<v1::Schedule::Window>& windows) {
  std::vector<Window> compiled;
  for (const v1::Schedule::Window& source : windows) {
    Window& window = compiled.emplace_back(Window{.set = source.set()});
    for (const std::string& day : source.days()) window.days |= parse_days(day).value();
    if (window.days.none()) window.days.set();
    if (!source.on_at().empty()) window.on = parse_time_of_day(source.on_at()).value();
    if (!source.off_at().empty()) window.off = parse_time_of_day(source.off_at()).value();
    if (window.on && window.off && window.off < window.on) *window.off += 24h;
  }
  return compiled;
}

cctz::civil_second Calendar::local(WallTime time) const { return cctz::convert(time, zone_); }

WallTime Calendar::instant(cctz::civil_second local) const { return cctz::convert(local, zone_); }

const std::vector<Calendar::Window>& Calendar::windows_on(cctz::civil_day day) const {
  const auto dated = std::ranges::lower_bound(dated_exceptions_, day, {},
                                              [](const Exception& e) { return e.days.last; });
  if (dated != dated_exceptions_.end() && dated->days.contains(day)) return dated->windows;
  for (const Exception& yearly : yearly_exceptions_) {
    if (yearly.days.contains(day)) return yearly.windows;
  }
  return week_;
}

std::vector<Calendar::Mark> Calendar::marks(WallTime from, WallTime to) const {
  std::vector<Mark> marks;
  // A window reaches into the next day, and a zone may skip a whole day or fall back into one.
  const cctz::civil_day last = cctz::civil_day(local(to)) + 1;
  for (auto day = cctz::civil_day(local(from)) - 3; day <= last; ++day) {
    const cctz::civil_second midnight = day;
    for (const Window& window : windows_on(day)) {
      if (!window.days[weekday_of(day)]) continue;
      for (const auto& [time, on] : {std::pair(window.on, true), std::pair(window.off, false)}) {
        if (time) marks.push_back({.local = midnight + time->count(), .on = on, .window = &window});
      }
    }
  }
  std::ranges::stable_sort(marks, {}, [](const Mark& m) { return std::pair(m.local, m.on); });
  return marks;
}

Calendar::Sweep Calendar::sweep(WallTime from, WallTime to, Detail detail) const {
  Sweep sweep{.detail = detail};
  const std::vector<Mark> all = marks(from, to);
  for (auto first = all.begin(); first != all.end();) {
    const WallTime at = instant(first->local);
    if (at >= to) break;
    const auto end =
        std::find_if(first, all.end(), [&](const Mark& mark) { return instant(mark.local) != at; });
    std::optional<ScheduledChange> change = sweep.pass(at, {first, end});
    if (at < from) {
      sweep.start = sweep.state;
      sweep.set_since.clear();
    } else if (change) {
      sweep.changes.push_back(std::move(*change));
    }
    first = end;
  }
  sweep.start.at = WallTime();
  return sweep;
}

std::vector<ScheduledChange> Calendar::changes(WallTime from, WallTime to) const {
  return sweep(from, to, Detail::power_and_settings).changes;
}

std::vector<ScheduledChange> Calendar::switches(WallTime from, WallTime to) const {
  std::vector<ScheduledChange> found = changes(from, to);
  std::erase_if(found, std::not_fn(is_switch));
  return found;
}

std::optional<ScheduledChange> Calendar::last_edge(const Sweep& past) const {
  // A week of lone switches says nothing about the time between them.
  const bool only_lone = !week_.empty() && std::ranges::none_of(week_, [](const Window& window) {
    return window.on && window.off;
  });
  const bool on = past.state.power == v1::PanelState::ON;
  for (const ScheduledChange& change : past.changes | std::views::reverse) {
    if (is_edge(change)) return change;
    if (change.power != past.state.power || (only_lone && !on)) return std::nullopt;
  }
  return only_lone && !on ? std::nullopt : std::optional(past.start);
}

CalendarPosition Calendar::position(WallTime now) const {
  const WallTime after = now + 1ms;
  const Sweep past = sweep(now - near_horizon, after, Detail::power_and_settings);
  CalendarPosition position{.edge = last_edge(past), .valid_until = now + near_horizon};
  std::ranges::copy_if(past.changes, std::back_inserter(position.recent), is_switch);
  if (position.recent.empty() || (position.edge && position.edge->at == WallTime())) {
    position.edge = last_edge(sweep(now - far_horizon, after, Detail::power));
  }

  for (const auto& [name, value] : past.state.set) {
    if (!position.edge) break;
    const auto since = past.set_since.find(name);
    position.settings[name] = {
        .value = value, .since = since != past.set_since.end() ? since->second : position.edge->at};
  }

  std::vector<ScheduledChange> coming = changes(after, now + near_horizon);
  // A window that closes inside another is no change, yet its settings end with it.
  for (const Mark& mark : marks(after, position.valid_until)) {
    const WallTime at = instant(mark.local);
    if (at > now) position.valid_until = std::min(position.valid_until, at);
  }
  if (std::ranges::none_of(coming, is_switch)) {
    coming = sweep(after, now + far_horizon, Detail::power).changes;
  }
  if (const auto next = std::ranges::find_if(coming, is_switch); next != coming.end()) {
    position.next = *next;
  }
  return position;
}

}  // namespace panelfleet::schedule
