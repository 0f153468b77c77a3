#include "schedule/canonical.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "core/target.hpp"
#include "core/text.hpp"
#include "core/value.hpp"
#include "schedule/civil.hpp"
#include "schedule/date_range.hpp"

namespace panelfleet::schedule {
namespace {

using WindowList = google::protobuf::RepeatedPtrField<v1::Schedule::Window>;

constexpr size_t max_faults_listed = 20;
constexpr std::chrono::seconds longest_stagger = 1h;

// Respells a schedule or a policy in place, and collects its faults.
class RuleValidator {
 public:
  std::vector<std::string> read(v1::Schedule& schedule) && {
    read_heading(schedule);
    read_windows("windows", *schedule.mutable_windows());
    read_exceptions(schedule);
    read_stagger(schedule.stagger());
    if (schedule.windows().empty() &&
        std::ranges::all_of(schedule.exceptions(), [](auto& e) { return e.windows().empty(); })) {
      fault("windows", "there are none, so the panels would never be on; add on_at and off_at");
    }
    return std::move(faults_);
  }

  std::vector<std::string> read(v1::Policy& policy) && {
    read_heading(policy);
    if (policy.set().empty()) fault("set", R"(there are no settings; write such as {"volume":10})");
    read_settings("set", *policy.mutable_set(), "a policy never switches; use a schedule");
    if (within("during", policy.during().size(), max_windows)) {
      for (int i = 0; i < policy.during_size(); ++i) {
        read_hours(fmt::format("during[{}]", i), *policy.mutable_during(i));
      }
    }
    return std::move(faults_);
  }

 private:
  struct Dates {
    DateRange days;
    std::string field;
  };

  void fault(std::string_view field, std::string_view cause) {
    if (faults_.size() < max_faults_listed) faults_.push_back(fmt::format("{}: {}", field, cause));
  }

  template <class T>
  std::optional<T> take(std::string_view field, Expected<T> parsed) {
    if (parsed) return std::move(*parsed);
    fault(field, parsed.error());
    return std::nullopt;
  }

  bool within(std::string_view field, size_t count, size_t limit) {
    if (count > limit) fault(field, fmt::format("there are {}; the limit is {}", count, limit));
    return count <= limit;
  }

  template <class Rule>
  void read_heading(Rule& rule) {
    read_name(*rule.mutable_name());
    read_title("title", *rule.mutable_title());
    if (const auto target = take("target", canonical_target(rule.target()))) {
      *rule.mutable_target() = *target;
    }
    if (const auto zone = take("timezone", load_zone(rule.timezone()))) {
      rule.set_timezone(trim(rule.timezone()).empty() ? "" : zone->name());
    }
  }

  void read_title(std::string_view field, std::string& text) {
    text = std::string(trim(text));
    if (text.size() <= max_title_bytes) return;
    fault(field, fmt::format("it is too long; the limit is {} bytes", max_title_bytes));
  }

  void read_name(std::string& name) {
    name = fold(name);
    if (is_name(name)) return;
    fault("name", fmt::format("{}; write 1 to 64 of a-z, 0-9, _ and -",
                              name.empty() ? "it is missing" : quote(name) + " cannot be a name"));
  }

  void read_stagger(const google::protobuf::Duration& stagger) {
    if (stagger.seconds() < 0 || stagger.seconds() > longest_stagger.count() ||
        stagger.nanos() < 0 || stagger.nanos() > 999'999'999) {
      fault("stagger", fmt::format("it must be from 0s to {}s", longest_stagger.count()));
    }
  }

  void read_windows(const std::string& field, WindowList& windows) {
    if (!within(field, windows.size(), max_windows)) return;
    for (int i = 0; i < windows.size(); ++i) {
      read_window(fmt::format("{}[{}]", field, i), windows[i]);
    }
  }

  void read_days(const std::string& field, google::protobuf::RepeatedPtrField<std::string>& list) {
    Days days;
    for (const std::string& day : list) days |= take(field, parse_days(day)).value_or(Days());
    const std::vector<std::string> names = day_names(days);
    list.Assign(names.begin(), names.end());
  }

  void read_hours(const std::string& field, v1::Policy::Hours& hours) {
    read_days(field + ".days", *hours.mutable_days());
    const auto from = read_time(field + ".from", *hours.mutable_from());
    const auto to = read_time(field + ".to", *hours.mutable_to());
    if (hours.from().empty() || hours.to().empty()) {
      fault(field, "it needs both from and to");
    } else if (from == 24h) {
      fault(field + ".from", "24:00 only ends a day; write 00:00, on the next day");
    } else if (from && from == to) {
      fault(field, "from and to are equal; all day is 00:00 to 24:00");
    }
  }

  void read_window(const std::string& field, v1::Schedule::Window& window) {
    read_days(field + ".days", *window.mutable_days());
    const auto on = read_time(field + ".on_at", *window.mutable_on_at());
    const auto off = read_time(field + ".off_at", *window.mutable_off_at());
    if (window.on_at().empty() && window.off_at().empty()) {
      fault(field, "it has no time; give on_at, off_at or both");
    } else if (on == 24h) {
      fault(field + ".on_at", "24:00 only ends a day; write 00:00, on the next day");
    } else if (on && on == off) {
      fault(field, "on_at and off_at are equal; all day is 00:00 to 24:00");
    } else if (window.on_at().empty() && !window.set().empty()) {
      fault(field + ".set", "settings are applied when a window opens, and this one has no on_at");
    }
    read_settings(field + ".set", *window.mutable_set(), "on_at and off_at switch it");
  }

  std::optional<TimeOfDay> read_time(const std::string& field, std::string& text) {
    text = std::string(trim(text));
    if (text.empty()) return std::nullopt;
    const auto time = take(field, parse_time_of_day(text));
    if (time && text[1] == ':') text.insert(0, "0");
    return time;
  }

  void read_settings(const std::string& field, Values& settings, std::string_view who_switches) {
    if (!within(field, settings.size(), max_window_settings)) return;
    Values folded;
    for (const auto& [key, value] : settings) {
      const std::string name = fold(key);
      if (name == "power") {
        fault(field, fmt::format("power cannot be set here; {}", who_switches));
      } else if (!is_name(name)) {
        fault(field, quote(key) + " cannot be the name of a setting");
      } else if (value.has_null_value() || value.kind_case() == Value::KIND_NOT_SET) {
        fault(field, name + " has no value");
      } else if (!folded.insert({name, value}).second) {
        fault(field, name + " is given twice");
      }
    }
    settings = std::move(folded);
  }

  void read_exceptions(v1::Schedule& schedule) {
    if (!within("exceptions", schedule.exceptions().size(), max_exceptions)) return;
    std::vector<Dates> earlier;
    for (int i = 0; i < schedule.exceptions().size(); ++i) {
      const std::string field = fmt::format("exceptions[{}]", i);
      v1::Schedule::Exception& exception = *schedule.mutable_exceptions(i);
      read_title(field + ".name", *exception.mutable_name());
      read_windows(field + ".windows", *exception.mutable_windows());
      if (const auto dates = read_dates(field, exception)) {
        refuse_overlap(*dates, earlier);
        earlier.push_back(*dates);
      }
    }
  }

  std::optional<Dates> read_dates(const std::string& field, v1::Schedule::Exception& exception) {
    const auto first = read_date(field + ".first", *exception.mutable_first());
    const auto last =
        exception.last().empty() ? first : read_date(field + ".last", *exception.mutable_last());
    if (!first || !last) return std::nullopt;
    const DateRange days{.first = *first, .last = *last, .yearly = exception.yearly()};
    if (*last < *first) {
      fault(field + ".last",
            fmt::format("{} is before first, {}", exception.last(), exception.first()));
    } else if (days.yearly && days.exceeds_a_year()) {
      fault(field + ".last", "a yearly exception cannot last longer than a year");
    } else {
      return Dates{.days = days, .field = field};
    }
    return std::nullopt;
  }

  std::optional<cctz::civil_day> read_date(const std::string& field, std::string& text) {
    const auto day = take(field, parse_date(text));
    if (day) text = format_date(*day);
    return day;
  }

  // A dated exception may lie on a yearly one, and goes ahead of it.
  void refuse_overlap(const Dates& dates, const std::vector<Dates>& earlier) {
    const auto begins_in = [](const DateRange& one, const DateRange& other) {
      return other.yearly ? other.contains_date_of(one.first) : other.contains(one.first);
    };
    for (const Dates& other : earlier) {
      if (other.days.yearly != dates.days.yearly) continue;
      const bool inside = begins_in(dates.days, other.days);
      if (!inside && !begins_in(other.days, dates.days)) continue;
      fault(dates.field,
            fmt::format("{} is also in {}; a day can have only one exception",
                        format_date((inside ? dates : other).days.first), other.field));
      return;
    }
  }

  std::vector<std::string> faults_;
};

template <class Rule>
Expected<Rule> validated(Rule rule) {
  rule.clear_site();
  rule.DiscardUnknownFields();
  const std::vector<std::string> faults = RuleValidator().read(rule);
  if (!faults.empty()) return fail("{}", fmt::join(faults, "\n"));
  return rule;
}

}  // namespace

Expected<v1::Schedule> canonical(v1::Schedule schedule) { return validated(std::move(schedule)); }

Expected<v1::Policy> canonical(v1::Policy policy) { return validated(std::move(policy)); }

}  // namespace panelfleet::schedule
