// Random shops go through a week of overlapping faults, which a seed fixes. PANELFLEET_WEEKS sets
// the number of weeks, and PANELFLEET_WEEK runs one of them with the log on.

#include <cstdlib>
#include <random>

#include "control/shop.hpp"
#include "core/jitter.hpp"

namespace panelfleet::control {
namespace {

constexpr int shards = 20;
constexpr WallTime week_start = testing::FakeClock::monday + 24h;
// For the longest pause between attempts, an attempt, and a boot.
constexpr Duration time_to_recover = 12min;
constexpr Duration calm_poll = 30min;

int from_environment(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoi(text) : otherwise;
}

class RandomWeek : private Shop {
 public:
  explicit RandomWeek(int seed) : Shop(1h), random_(seed) {
    jitter().seed(seed);
    if (from_environment("PANELFLEET_WEEK", -1) >= 0) log::start(log::Level::info);
  }

  // Returns how many times a panel was compared with what was wanted.
  int run() {
    open_shop();
    for (int i = 0; i < 4; ++i) plan_trouble();
    for (WallTime day = week_start; day < week_start + 7 * 24h; day += 24h) {
      for (const Duration time : {opens_, closes_}) {
        plan_.emplace(day + time + time_to_recover, [this] { check(); });
      }
    }
    for (const auto& [at, action] : plan_) {
      clock.advance(at - clock.wall());
      action();
      if (::testing::Test::HasFailure()) return checks_;
    }
    for (const Watched& each : watched_) check_what_was_sent(each);
    return checks_;
  }

 private:
  struct Command {
    WallTime given_at;
    bool on;
    const std::optional<v1::Result>* result;
  };

  struct Watched {
    Screen* screen;
    bool sleeps;
    std::map<std::string, int> faults;
    WallTime calm_since;
    // A change of power that cannot be told from a person's, or be seen at all.
    WallTime hidden_change_at;
    // The mornings on which a fault was in the way of waking it.
    std::set<WallTime> spoilt_mornings;
    std::list<Command> commands;
  };

  int pick(int least, int most) { return std::uniform_int_distribution(least, most)(random_); }
  bool chance(int percent) { return pick(1, 100) <= percent; }
  Duration any_of(std::initializer_list<Duration> spans) {
    return std::data(spans)[pick(0, static_cast<int>(spans.size()) - 1)];
  }

  void open_shop() {
    context.poll = {.status = calm_poll, .health = 12h, .settings = 200h};
    opens_ = 1min * pick(6 * 60, 10 * 60);
    closes_ = 1min * pick(16 * 60, 22 * 60);
    enforce_ = chance(50);
    for (const char* id : {"a", "b"}) add_screen(id);
    clock.advance(2min);
    const auto time = [](Duration d) { return when(week_start + d).substr(3); };
    const std::string fields =
        fmt::format(R"("windows":[{{"on_at":"{}","off_at":"{}"}}],"enforce":{},"stagger":"{}s")",
                    time(opens_), time(closes_), enforce_, chance(50) ? 0 : pick(1, 10));
    story_ += fields + "\n";
    // Each panel has been woken once before the week begins.
    for (const char* values : {power_on, power_off, power_on}) {
      for (Screen& screen : screens) command(screen, values);
    }
    put(fields);
  }

  void add_screen(const std::string& id) {
    const std::array profiles{"benq-rp",        "benq-st",       "neovo-qx",
                              "iiyama-classic", "iiyama-modern", "a6-interactive"};
    const int family = pick(0, 5);
    const bool lan = chance(70);
    const bool sleeps = lan && family >= 3 && chance(50);
    v1::Faults faults;
    if (sleeps) faults.set_when_off(v1::Faults::NEEDS_WAKE_ON_LAN);
    if (family != 2) {
      if (chance(30)) faults.set_slow_off_ms(pick(1000, 35'000));
      faults.set_second_off_wakes(chance(50));
      faults.set_no_ack_on_off(chance(20));
      if (chance(20)) faults.set_slow_on_ms(pick(1000, 30'000));
    }
    if (chance(20)) faults.set_busy_ms(pick(1000, 40'000));
    if (chance(70)) faults.set_on_with_mains(chance(50));
    faults.set_close_after_reply(lan && chance(10));
    const Screen::Options options{.profile = profiles.at(family),
                                  .faults = to_json(faults),
                                  .kind = lan ? Address::Kind::lan : Address::Kind::serial,
                                  .boot = 1s * pick(0, 45)};
    story_ += fmt::format("{}: {} {} boot {} {}\n", id, options.profile, lan ? "lan" : "serial",
                          format_duration(options.boot), options.faults);
    watched_.push_back({.screen = &add(id, options), .sleeps = sleeps});
  }

  // A few things that happen at about the same time, mostly that of a switch.
  void plan_trouble() {
    const WallTime around =
        week_start + 24h * pick(0, 6) + any_of({opens_, closes_, 1min * pick(0, 24 * 60)});
    WallTime last = around;
    for (int count = pick(1, 3); count > 0; --count) {
      const Duration spread = any_of({5s, 1min, 10min});
      const WallTime from = around + spread * pick(-1000, 1000) / 1000;
      const WallTime to = from + any_of({20s, 3min, 20min, 1h}) * pick(50, 150) / 100;
      plan_one(*std::next(watched_.begin(), pick(0, 1)), from, to);
      last = std::max(last, to);
    }
    // Polls keep their usual pace only around trouble, which makes a week many times cheaper.
    plan_.emplace(around - 11min - calm_poll, [this] { set_pace(+1); });
    plan_.emplace(last + time_to_recover, [this] {
      check();
      set_pace(-1);
    });
  }

  void set_pace(int change) {
    troubles_ += change;
    context.poll.status = troubles_ > 0 ? 20s : calm_poll;
  }

  void plan_one(Watched& target, WallTime from, WallTime to) {
    Screen& screen = *target.screen;
    const auto lasting = [&](const std::string& name, const std::function<void(bool)>& set) {
      tell(from, fmt::format("{} {} until {}", screen.row.id(), name, when(to)));
      for (const auto& [at, change] : {std::pair(from, +1), std::pair(to, -1)}) {
        plan_.emplace(at, [=, this, &target, step = change] {
          set((target.faults[name] += step) > 0);
          note_fault(target, name, from, to);
        });
      }
    };
    const auto flag = [&](const std::string& name) {
      lasting(name,
              [&screen, name](bool on) { screen.fault(fmt::format(R"({{"{}":{}}})", name, on)); });
    };
    switch (pick(0, 8)) {
      case 0:
      case 1:
      case 2:
        lasting("mains", [&screen](bool cut) { screen.hardware.set_mains(!cut); });
        break;
      case 3:
        lasting("cable", [&screen](bool pulled) { screen.wire.chain.plug(!pulled); });
        break;
      case 4:
        flag(chance(50) ? "silent" : "refuse_all");
        break;
      case 5:
        lasting("reboot at Off",
                [&screen](bool on) { screen.hardware.faults().set_reboot_at_off(on ? 1 : 0); });
        break;
      case 6:
        tell(from, "the agent is killed");
        plan_.emplace(from, [this] { kill_agent(); });
        break;
      default:
        plan_command(target, from, chance(50));
    }
  }

  void note_fault(Watched& target, const std::string& name, WallTime from, WallTime to) {
    target.calm_since = clock.wall();
    const WallTime opening = std::chrono::floor<std::chrono::days>(to) + opens_;
    if (from < opening + 4min && to > opening - 1min) target.spoilt_mornings.insert(opening);
    const bool reports = panel::reports_power(target.screen->profile);
    if (name != "mains" || (enforce_ && reports)) return;
    const bool just_switched = last_switch(from + 1min) > from - 4min || !target.commands.empty();
    if (target.sleeps || to - from < 3min || just_switched || target.faults.size() > 1) {
      target.hidden_change_at = to;
    }
  }

  void plan_command(Watched& target, WallTime at, bool on) {
    tell(at, fmt::format("{} is told {}", target.screen->row.id(), on ? "on" : "off"));
    plan_.emplace(at, [this, &target, on] {
      target.commands.push_back({.given_at = clock.wall(),
                                 .on = on,
                                 .result = &submit(*target.screen, on ? power_on : power_off)});
      target.calm_since = clock.wall();
      if (on) target.spoilt_mornings.insert(clock.wall());
    });
  }

  void kill_agent() {
    for (Watched& each : watched_) each.calm_since = clock.wall();
    // What a crash loses is the business of the tests in tests/faults.
    for (Screen& screen : screens) screen.panel->flush();
    stop();
    start();
  }

  WallTime last_switch(WallTime time) const {
    const WallTime day = std::chrono::floor<std::chrono::days>(time);
    if (time < day + opens_) return day - 24h + closes_;
    return day + (time < day + closes_ ? opens_ : closes_);
  }

  bool is_open(WallTime time) const {
    return last_switch(time) == std::chrono::floor<std::chrono::days>(time) + opens_;
  }

  static bool took_effect(const Command& command) {
    return *command.result && (*command.result)->outcome() == v1::Result::OK;
  }

  bool wanted_on(const Watched& each, WallTime time) const {
    bool on = is_open(time);
    for (const Command& command : each.commands) {
      const bool in_force = command.given_at >= last_switch(time) && command.given_at <= time;
      if (in_force && took_effect(command)) on = command.on;
    }
    return on;
  }

  // A command that failed may still have reached the panel.
  bool in_doubt(const Watched& each, WallTime since) const {
    return std::ranges::any_of(each.commands, [&](const Command& command) {
      return command.given_at >= since - 5min && !took_effect(command);
    });
  }

  void check() {
    const WallTime now = clock.wall();
    for (Watched& each : watched_) {
      Screen& screen = *each.screen;
      const bool troubled =
          std::ranges::any_of(each.faults, [](const auto& f) { return f.second > 0; });
      if (troubled || now - std::max(each.calm_since, last_switch(now)) < time_to_recover) continue;
      SCOPED_TRACE(fmt::format("{} at {}\n{}{}", screen.row.id(), when(now), story_,
                               to_json(screen.record.observed())));
      if (screen.state().wake_failed()) {
        EXPECT_GE(each.spoilt_mornings.size(), 2);
        rehabilitate(each);
        continue;
      }
      const bool sees_all = enforce_ && panel::reports_power(screen.profile);
      if (each.hidden_change_at > last_switch(now) - 3min) continue;
      if (!sees_all && in_doubt(each, last_switch(now))) continue;
      EXPECT_EQ(screen.lit(), wanted_on(each, now));
      EXPECT_THAT(screen.state().alerts(), IsEmpty());
      ++checks_;
    }
  }

  // As the alert's remedy says.
  void rehabilitate(Watched& each) {
    for (const bool on : {false, true}) {
      each.commands.push_back(
          {.given_at = clock.wall(),
           .on = on,
           .result = &submit(*each.screen, on ? power_on : power_off, nullptr, {.force = true})});
    }
    each.calm_since = clock.wall();
  }

  void check_what_was_sent(const Watched& each) const {
    std::vector<std::pair<WallTime, bool>> sent;
    sent.reserve(each.screen->wake_packets.size() + each.screen->hardware.sets().size());
    for (const WallTime at : each.screen->wake_packets) sent.emplace_back(at, true);
    for (const auto& set : each.screen->hardware.sets()) {
      sent.emplace_back(to_wall_time(set.at()), to_text(set.value()) == "ON");
    }
    for (const auto& [at, on] : sent) {
      // A command is sent at least once, in its turn. A frame may be on its way for a few seconds.
      const bool commanded = std::ranges::any_of(each.commands, [&](const Command& command) {
        return command.on == on && command.given_at <= at && at < command.given_at + 5min;
      });
      const bool just_due = is_open(at) == on && at - last_switch(at) < 5s;
      EXPECT_TRUE(at < week_start - 23h || commanded || just_due || wanted_on(each, at) == on ||
                  wanted_on(each, at - 5s) == on)
          << each.screen->row.id() << " was sent " << (on ? "On" : "Off") << " at " << when(at)
          << "\n"
          << story_;
    }
  }

  void tell(WallTime at, const std::string& what) { story_ += when(at) + " " + what + "\n"; }

  std::mt19937 random_;
  Duration opens_{};
  Duration closes_{};
  bool enforce_ = false;
  std::list<Watched> watched_;
  std::multimap<WallTime, std::function<void()>> plan_;
  int troubles_ = 0;
  int checks_ = 0;
  std::string story_;
};

class RandomWeeks : public ::testing::TestWithParam<int> {};

TEST_P(RandomWeeks, EndAsWantedWithNoAlertAndNothingSentAgainstTheNewestWish) {
  if (const int only = from_environment("PANELFLEET_WEEK", -1); only >= 0) {
    if (GetParam() != 0) GTEST_SKIP() << "the first shard runs that week";
    EXPECT_GT(RandomWeek(only).run(), 0);
    return;
  }
  int weeks = 0;
  int checks = 0;
  for (int seed = GetParam(); seed < from_environment("PANELFLEET_WEEKS", 3000); seed += shards) {
    SCOPED_TRACE(fmt::format("PANELFLEET_WEEK={}", seed));
    checks += RandomWeek(seed).run();
    ++weeks;
    if (HasFailure()) return;
  }
  // Of 36 a week. The rest fall into a fault, or follow a change that nobody could see.
  EXPECT_GE(checks, 28 * weeks);
}

INSTANTIATE_TEST_SUITE_P(Shard, RandomWeeks, ::testing::Range(0, shards));

}  // namespace
}  // namespace panelfleet::control
