// Compares the calendar with a clock-watcher who knows nothing of gaps and repeats: once a minute
// it looks at the wall, and does whatever is written for the times that it has not yet seen.

#include <random>

#include "schedule/examples.hpp"

namespace panelfleet::schedule {
namespace {

constexpr int minutes_a_day = 24 * 60;

struct AwkwardYear {
  const char* zone;
  int year;
};

// What is written for one minute of local time.
struct Entry {
  bool inside_window = false;
  bool lone_on = false;
  bool lone_off = false;
};

// A random schedule, both as a message and as a diary with an entry for each local minute.
class Draw {
 public:
  Draw(const AwkwardYear& place, unsigned seed)
      : random_(seed), first_day_(cctz::civil_day(place.year) - 10) {
    schedule_ = schedule_with(fmt::format(R"("timezone":"{}")", place.zone));
    std::vector<std::vector<Rule>> days(day_count,
                                        rules(1 + below(4), *schedule_.mutable_windows()));
    for (int first = below(60); first < day_count - 20; first += 15 + below(60)) {
      const int last = first + below(12);
      v1::Schedule::Exception& exception = *schedule_.add_exceptions();
      exception.set_first(format_date(first_day_ + first));
      exception.set_last(format_date(first_day_ + last));
      std::fill(&days[first], &days[last + 1], rules(below(3), *exception.mutable_windows()));
    }
    for (int day = 0; day + 1 < day_count; ++day) {
      for (const Rule& rule : days[day]) write(day, rule);
    }
  }

  const v1::Schedule& schedule() const { return schedule_; }

  std::vector<ScheduledChange> watch(const cctz::time_zone& zone, WallTime from,
                                     WallTime to) const {
    const auto minute_at = [&](WallTime time) {
      return cctz::civil_minute(cctz::convert(time, zone)) - cctz::civil_minute(first_day_);
    };
    std::vector<ScheduledChange> switches;
    auto seen = minute_at(from - 1min);
    for (WallTime time = from; time < to; time += 1min) {
      const bool was_inside = diary_[seen].inside_window;
      std::optional<Power> lone;
      for (const auto shown = minute_at(time); seen < shown;) {
        const Entry& entry = diary_[++seen];
        if (entry.lone_on || entry.lone_off) lone = entry.lone_on ? on : off;
      }
      if (diary_[seen].inside_window != was_inside) {
        switches.push_back({.at = time, .power = was_inside ? off : on});
      } else if (lone) {
        switches.push_back({.at = time, .kind = ScheduledChange::Kind::lone, .power = *lone});
      }
    }
    return switches;
  }

 private:
  static constexpr int day_count = 390;

  // Times are minutes, or -1 if absent.
  struct Rule {
    Days days;
    int on;
    int off;
  };

  int below(int limit) { return static_cast<int>(random_() % limit); }

  // Mostly around midnight and the small hours, where zones change.
  int time() {
    return below(3) == 0 ? below(minutes_a_day) : (23 * 60 + 15 * below(20)) % minutes_a_day;
  }

  std::vector<Rule> rules(int count,
                          google::protobuf::RepeatedPtrField<v1::Schedule::Window>& out) {
    std::vector<Rule> drawn;
    while (std::ssize(drawn) < count) {
      const int shape = below(8);
      Rule rule{.days = below(2) == 0 ? 0 : below(128),
                .on = shape == 0 ? -1 : time(),
                .off = shape == 1 ? -1 : time()};
      if (shape == 2) rule.off = minutes_a_day;
      if (rule.on == rule.off) continue;
      drawn.push_back(rule);
      v1::Schedule::Window& window = *out.Add();
      for (const std::string& day : day_names(rule.days)) window.add_days(day);
      if (rule.on >= 0) window.set_on_at(format_time_of_day(rule.on * 1min));
      if (rule.off >= 0) window.set_off_at(format_time_of_day(rule.off * 1min));
    }
    return drawn;
  }

  void write(int day, const Rule& rule) {
    const auto weekday = (first_day_ + day - cctz::civil_day(2001, 1, 1)) % 7;  // A Monday.
    if (rule.days.any() && !rule.days[weekday]) return;
    const int midnight = day * minutes_a_day;
    if (rule.off < 0) {
      diary_[midnight + rule.on].lone_on = true;
    } else if (rule.on < 0) {
      diary_[midnight + rule.off].lone_off = true;
    } else {
      const int end = rule.off < rule.on ? rule.off + minutes_a_day : rule.off;
      for (int minute = rule.on; minute < end; ++minute) {
        diary_[midnight + minute].inside_window = true;
      }
    }
  }

  std::mt19937 random_;
  cctz::civil_day first_day_;
  v1::Schedule schedule_;
  std::vector<Entry> diary_{size_t{day_count} * minutes_a_day};
};

// From any instant, the calendar must name the same last and next switch.
void expect_positions(const Calendar& calendar, const std::vector<ScheduledChange>& switches) {
  for (size_t i = 0; i + 1 < switches.size(); i += 7) {
    for (const WallTime now : {switches[i].at, switches[i + 1].at - 1ms}) {
      const CalendarPosition position = calendar.position(now);
      ASSERT_EQ(told(position.next.value()), told(switches[i + 1]));
      if (switches[i].kind == ScheduledChange::Kind::edge) {
        ASSERT_EQ(told(position.edge.value()), told(switches[i]));
      } else if (now - switches[i].at < 24h) {
        ASSERT_EQ(told(position.recent.back()), told(switches[i]));
      }
    }
  }
}

class Oracle : public ::testing::TestWithParam<AwkwardYear> {};

TEST_P(Oracle, AgreesWithTheCalendarForAYear) {
  const AwkwardYear place = GetParam();
  const WallTime from = utc(fmt::format("{}-01-01 00:00", place.year));
  const WallTime to = from + std::chrono::days(368);
  // Other seeds come with --gtest_shuffle --gtest_repeat=N.
  const unsigned offset =
      GTEST_FLAG_GET(shuffle) ? ::testing::UnitTest::GetInstance()->random_seed() : 0;
  size_t compared = 0;
  for (unsigned round = 0; round < 6; ++round) {
    const Draw draw(place, (offset * 10'000) + (place.year * 6) + place.zone[9] + round);
    SCOPED_TRACE(to_json(draw.schedule()));
    const Calendar calendar = Calendar::of(draw.schedule()).value();
    const std::vector<ScheduledChange> expected = draw.watch(calendar.zone(), from, to);
    ASSERT_EQ(told(calendar.switches(from, to)), told(expected));
    expect_positions(calendar, expected);
    compared += expected.size();
  }
  EXPECT_GT(compared, 500);
}

INSTANTIATE_TEST_SUITE_P(
    Zones, Oracle,
    ::testing::Values(AwkwardYear{"Europe/Berlin", 2027},
                      AwkwardYear{"Australia/Lord_Howe", 2027},  // Shifts by half an hour.
                      AwkwardYear{"America/Sao_Paulo", 2018},    // Skips midnight.
                      AwkwardYear{"Pacific/Apia", 2011},         // Skips 30 December.
                      AwkwardYear{"America/Havana", 2027},       // Repeats midnight.
                      AwkwardYear{"America/St_Johns", 2010},     // Falls back into the day before.
                      AwkwardYear{"Europe/Dublin", 2027},        // Saves daylight in winter.
                      AwkwardYear{"Antarctica/Troll", 2027},     // Shifts by two hours.
                      AwkwardYear{"Africa/Casablanca", 2026},    // Follows Ramadan.
                      AwkwardYear{"Pacific/Chatham", 2040}),     // Past tzdata's listed changes.
    [](const auto& test) { return std::string(std::strchr(test.param.zone, '/') + 1); });

}  // namespace
}  // namespace panelfleet::schedule
