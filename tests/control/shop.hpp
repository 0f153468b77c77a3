#pragma once

#include <list>

#include "control/controller.hpp"
#include "core/jitter.hpp"
#include "core/log.hpp"
#include "schedule/examples.hpp"
#include "support/fake_clock.hpp"
#include "support/parsed.hpp"
#include "support/wire.hpp"

namespace panelfleet::control {

using schedule::off;
using schedule::office;
using schedule::office_with;
using schedule::on;
using schedule::utc;
using schedule::when;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using testing::parsed;
using Lines = std::vector<std::string>;

inline constexpr auto needs_wake_on_lan = R"({"when_off":"NEEDS_WAKE_ON_LAN"})";

inline constexpr auto always_on = R"("windows":[{"on_at":"0:00","off_at":"24:00"}])";
inline constexpr auto with_lunch = R"("windows":[
  {"on_at":"8:00","off_at":"18:00","set":{"source":"vga","volume":3,"pip_size":"large"}},
  {"on_at":"12:00","off_at":"13:00","set":{"source":"hdmi2"}}])";

// Simulated hardware on a line of its own, the agent's panel for it, and what the agent has stored.
class Screen {
 public:
  struct Options {
    std::string profile = "benq-st";
    std::string faults = "{}";
    Address::Kind kind = Address::Kind::lan;
    Duration boot = 12s;
    const profiles::Catalog* catalog = &testing::built_in_profiles();
  };

  // It is off to begin with.
  Screen(Clock& clock, const std::string& id, const Options& options)
      : wire(clock, options.kind),
        profile(*options.catalog->find(options.profile)),
        hardware(wire.chain.add(profile, {.id = id, .boot_time = options.boot})),
        kind(options.kind) {
    row.set_id(id);
    row.set_monitor_id(1);
    row.set_mac(to_string(hardware.mac()));
    record.set_panel(id);
    if (profile.find("power") != nullptr) by_hand("power", "off");
    fault(options.faults);
  }

  void fault(std::string_view json) {
    hardware.faults().MergeFrom(parsed<v1::Faults>(json));
    wire.chain.review();
  }

  void by_hand(std::string_view name, std::string_view value) {
    EXPECT_TRUE(hardware.change(name, text_value(value))) << name;
  }

  std::string truth(std::string_view name) { return to_text(hardware.value(name)); }
  bool lit() { return truth("power") == "ON"; }
  v1::PanelState state() const { return panel->state(); }

  // What it was made to do since the last call, by the minute.
  Lines take() {
    Lines lines;
    for (const auto& set :
         std::span(hardware.sets()).subspan(std::exchange(taken_, hardware.sets().size()))) {
      const WallTime minute = std::chrono::floor<std::chrono::minutes>(to_wall_time(set.at()));
      lines.push_back(fmt::format("{} {}={}", when(minute), set.name(),
                                  set.name().starts_with("timer") ? "..." : to_text(set.value())));
    }
    return lines;
  }

  // The outcome of each event that has a `switch_at`.
  Lines switches() const {
    Lines lines;
    for (const v1::Event& event : actions) {
      if (!event.has_switch_at()) continue;
      lines.push_back(when(to_wall_time(event.switch_at())) + " " +
                      v1::Result::Outcome_Name(event.outcome()));
    }
    return lines;
  }

  testing::Wire wire;
  testing::Wire* at_address = &wire;
  const profiles::Profile& profile;
  simulator::SimulatedPanel& hardware;
  Address::Kind kind;
  v1::Panel row;

  v1::PanelRecord record;
  std::optional<v1::ScheduleProgress> progress;
  int saves = 0;
  std::vector<v1::Event> actions;
  std::vector<v1::WantedChange> wanted;
  // `+NAME` when raised, and `-NAME` when cleared.
  Lines alerts;
  std::vector<WallTime> wake_packets;

  std::optional<line::Line> line;
  std::optional<panel::Panel> panel;

 private:
  size_t taken_ = 0;
};

// An agent that can be stopped and started, with real panel logic on real lines, all on a fake
// clock. It is Monday, 00:00.
class Shop : public panel::Observer, public line::Lan {
 public:
  explicit Shop(Duration clock_check_interval = 500ms)
      : clock_check_interval_(clock_check_interval) {
    log::start(log::Level::error);
    jitter().seed();
    // The machine has been up for a while.
    clock.advance(1h);
    clock.set_wall(testing::FakeClock::monday);
    start();
  }
  // A line may lead to the wire of another screen, so all lines go first.
  ~Shop() override { stop(); }

  Screen& add(const std::string& id, const Screen::Options& options = {}) {
    Screen& screen = screens.emplace_back(clock, id, options);
    by_id_[id] = &screen;
    start(screen);
    return screen;
  }

  void stop() {
    controller.reset();
    for (Screen& screen : screens) {
      screen.panel.reset();
      screen.line.reset();
    }
  }

  void start() {
    schedule::Rulebook rulebook;
    for (const auto& [name, record] : stored) rulebook.put(record);
    for (const auto& [name, policy] : stored_policies) rulebook.put(policy);
    std::vector<v1::ScheduleProgress> progress;
    for (const Screen& screen : screens) {
      if (screen.progress) progress.push_back(*screen.progress);
    }
    const Journal journal{
        .append = [this](const v1::Event& event) { find(event.panel()).actions.push_back(event); },
        .save =
            [this](const v1::ScheduleProgress& saved) {
              find(saved.panel()).progress = saved;
              ++find(saved.panel()).saves;
            },
        .note_wanted =
            [this](const v1::WantedChange& change) {
              find(change.panel()).wanted.push_back(change);
            }};
    controller.emplace(clock,
                       Controller::Options{.journal = journal,
                                           .clock_is_right = [this] { return clock_is_right; },
                                           .clock_check_interval = clock_check_interval_},
                       rulebook, progress);
    for (Screen& screen : screens) start(screen);
  }

  void restart_at(const char* time) {
    stop();
    clock.advance(5min);
    clock.set_wall(utc(time));
    start();
    clock.advance(10s);
  }

  // These four return what a dry run foretold.
  v1::Effect put(const std::string& fields) {
    schedule::Rulebook edited = controller->rulebook();
    const v1::Schedule schedule = schedule::schedule_with(fields);
    stored[schedule.name()] = edited.put(schedule, clock.wall());
    return adopt(edited);
  }

  v1::Effect erase(const std::string& name) {
    schedule::Rulebook edited = controller->rulebook();
    edited.erase_schedule(name);
    stored.erase(name);
    return adopt(edited);
  }

  // It is for all panels, in UTC, unless `fields` say otherwise.
  v1::Effect put_policy(const std::string& name, const std::string& fields) {
    auto policy = parsed<v1::Policy>("{" + fields + "}");
    policy.set_name(name);
    policy.set_timezone("UTC");
    if (!policy.has_target()) policy.mutable_target()->set_all(true);
    schedule::Rulebook edited = controller->rulebook();
    edited.put(stored_policies[name] = policy);
    return adopt(edited);
  }

  v1::Effect erase_policy(const std::string& name) {
    schedule::Rulebook edited = controller->rulebook();
    edited.erase_policy(name);
    stored_policies.erase(name);
    return adopt(edited);
  }

  // Stores a schedule at `time`, lets it settle, and forgets what that took.
  void begin_at(const char* time, const std::string& fields) {
    clock.advance(3min);
    clock.set_wall(utc(time) - 500ms);
    clock.advance(500ms);
    put(fields);
    clock.advance(30s);
    for (Screen& screen : screens) screen.take();
  }

  void run_to(const char* time) { clock.advance(utc(time) - clock.wall()); }

  // Skips the time between, as a correction of the clock would.
  void jump_to(const char* time) {
    clock.set_wall(utc(time));
    clock.advance(1s);
  }

  // Gives a command. The result is filled in when it comes.
  const std::optional<v1::Result>& submit(Screen& screen, std::string_view values,
                                          const char* until = nullptr, panel::Order order = {}) {
    order.set = parsed<google::protobuf::Struct>(values).fields();
    order.cause = "command:test";
    auto& slot = results_.emplace_back();
    controller->find(screen.row.id())
        ->command(screen.panel->check(order).value(), clock.wall(),
                  until == nullptr ? std::nullopt : std::optional(utc(until)),
                  [&slot](v1::Result result) { slot = std::move(result); });
    return slot;
  }

  v1::Result command(Screen& screen, std::string_view values, const char* until = nullptr,
                     panel::Order order = {}) {
    const auto& slot = submit(screen, values, until, std::move(order));
    for (int step = 0; !slot && step < 10'000; ++step) clock.advance(100ms);
    clock.advance(200ms);
    return slot.value();
  }

  // As DHCP may do.
  static void swap_addresses(Screen& a, Screen& b) {
    a.wire.hang_up();
    b.wire.hang_up();
    std::swap(a.at_address, b.at_address);
  }

  void wake(const Mac& mac, const std::string&, const std::string&) override {
    for (Screen& screen : screens) {
      if (screen.hardware.mac() != mac) continue;
      screen.wake_packets.push_back(clock.wall());
      if (screen.wire.chain.plugged()) screen.hardware.wake_on_lan();
    }
  }
  std::optional<Mac> neighbour(const std::string&) override { return std::nullopt; }

  void on_state(const std::string& id) override { controller->find(id)->panel_changed(); }
  void on_sample(const v1::Sample&) override {}
  void on_record(const v1::PanelRecord& record) override { find(record.panel()).record = record; }
  void on_event(v1::Event event) override {
    if (event.kind() == v1::Event::CHANGED) return;
    const char* sign = event.kind() == v1::Event::ALERT_RAISED ? "+" : "-";
    find(event.panel()).alerts.push_back(sign + event.name());
  }
  std::string panel_known_as(const std::string& identity) override {
    for (const Screen& screen : screens) {
      if (screen.panel->tracker().identifier().identity() == identity) return screen.row.id();
    }
    return "";
  }

  testing::FakeClock clock;
  bool clock_is_right = true;
  panel::Context context{.clock = clock,
                         .lan = *this,
                         .observer = *this,
                         .catalog = testing::built_in_profiles(),
                         .boot_wait = 90s};
  line::Traffic traffic;
  std::map<std::string, v1::ScheduleRecord> stored;
  std::map<std::string, v1::Policy> stored_policies;
  std::list<Screen> screens;
  std::optional<Controller> controller;

 private:
  v1::Effect adopt(const schedule::Rulebook& edited) {
    v1::Effect effect = controller->effect_of(edited);
    controller->adopt(edited);
    return effect;
  }

  Screen& find(const std::string& id) { return *by_id_.at(id); }

  void start(Screen& screen) {
    screen.line.emplace(clock, std::make_unique<testing::Cable>(clock, screen.at_address),
                        line::Line::Options{.address = {.kind = screen.kind},
                                            .framing = screen.profile.framing(),
                                            .reply_timeout = 2s},
                        traffic);
    screen.panel.emplace(context, screen.row, screen.profile, *screen.line, screen.record);
    controller->add_panel(*screen.panel);
  }

  Duration clock_check_interval_;
  std::map<std::string, Screen*> by_id_;
  std::list<std::optional<v1::Result>> results_;
};

class ShopTest : public Shop, public ::testing::Test {};

// A shop with one BenQ.
class Lobby : public ShopTest {
 protected:
  // Somebody switches it with its remote, and a poll notices.
  void press(std::string_view power) {
    lobby.by_hand("power", power);
    clock.advance(11s);
  }

  void unplug() {
    lobby.wire.chain.plug(false);
    clock.advance(15s);
  }

  void plug_in() {
    lobby.wire.chain.plug(true);
    clock.advance(25s);
  }

  Screen& lobby = add("lobby");
};

inline constexpr auto power_on = R"({"power":"on"})";
inline constexpr auto power_off = R"({"power":"off"})";

}  // namespace panelfleet::control
