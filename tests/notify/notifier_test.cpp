#include "notify/notifier.hpp"

#include <gmock/gmock.h>

#include <ranges>

#include "client/health_faults.hpp"
#include "core/alert_guide.hpp"
#include "core/value.hpp"
#include "support/fleet_fixture.hpp"

namespace panelfleet::notify {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using testing::message;
using v1::PanelState;

constexpr auto unreachable = PanelState::UNREACHABLE;

// The site `hq` with nine screens, whose agent is played by the test, and a console that can be
// stopped. The route `ops` takes everything.
class NotifierTest : public ::testing::Test {
 protected:
  NotifierTest() {
    for (int i = 1; i <= 9; ++i) {
      const std::string id = fmt::format("w{}", i);
      states[id] = message<PanelState>(fmt::format(R"({{"site":"hq","panel":"{}"}})", id));
    }
    *health.mutable_started_at() = to_timestamp(clock.wall() - 1h);
    start_console();
  }

  void start_console() {
    fleet.emplace(clock);
    notifier.emplace(
        clock, options, *fleet, stored,
        Notifier::Io{.ask = std::bind_front(&NotifierTest::answer, this),
                     .send = std::bind_front(&NotifierTest::receive, this),
                     .save = [this](const v1::NotifyState& state) { stored = state; }});
    if (agent_runs) publish_all();
    fleet->set_broker_fault("");
    run(1s);
  }

  // As by SIGKILL: only what has been saved is kept.
  void kill_console() {
    replies.clear();
    notifier.reset();
    fleet.reset();
  }

  void publish_all() {
    health.set_panels(static_cast<uint32_t>(states.size()));
    fleet->put(health);
    for (const auto& [id, state] : states) {
      fleet->put(message<v1::Panel>(
          fmt::format(R"({{"site":"hq","id":"{}","name":"Window {}","tags":["{}"]}})", id,
                      id.substr(1), id == "w1" ? "door" : "window")));
      fleet->put(state);
    }
    fleet->set_status("hq", true);
  }

  void lose_retained_topics() {
    using enum bus::Topic::Kind;
    for (const auto& [id, unused] : states) {
      for (const auto kind : {info, state}) fleet->remove({.kind = kind, .site = "hq", .name = id});
    }
    fleet->remove({.kind = bus::Topic::Kind::health, .site = "hq"});
    fleet->remove({.kind = status, .site = "hq"});
  }

  bool heard() const { return fleet && fleet->broker_fault().empty() && agent_runs; }

  void run(Duration span) {
    for (; span > 0s; span -= 30s) {
      if (heard()) fleet->heard_from("hq");
      clock.advance(std::min<Duration>(span, 30s));
    }
  }

  v1::Event& record(const std::string& id, v1::Event::Kind kind, const std::string& name) {
    v1::Event& event = history.emplace_back();
    event.set_site("hq");
    event.set_epoch(epoch);
    event.set_seq(history.size());
    *event.mutable_at() = to_timestamp(clock.wall());
    event.set_panel(id);
    event.set_kind(kind);
    event.set_name(name);
    return event;
  }

  void set_alert(const std::string& id, PanelState::Alert alert, bool raised) {
    auto& alerts = *states[id].mutable_alerts();
    if (raised) {
      alerts.Add(alert);
    } else {
      alerts.erase(std::ranges::find(alerts, alert));
    }
    v1::Event& event = record(id, raised ? v1::Event::ALERT_RAISED : v1::Event::ALERT_CLEARED,
                              PanelState::Alert_Name(alert));
    if (raised) event.set_detail("no reply");
    if (!heard()) return;
    if (event_first) notifier->on_event(event);
    fleet->put(states[id]);
    notifier->on_event(event);
  }
  void raise(const std::string& id, PanelState::Alert alert = unreachable) {
    set_alert(id, alert, true);
  }
  void clear(const std::string& id, PanelState::Alert alert = unreachable) {
    set_alert(id, alert, false);
  }

  void command(const std::string& id, const std::string& name, std::string_view json = "{}") {
    PanelState& state = states[id];
    if (name == "maintenance")
      *state.mutable_maintenance() = message<PanelState::Maintenance>(json);
    if (name == "silence") *state.mutable_silenced() = message<PanelState::Silence>(json);
    if (name == "release") {
      state.clear_maintenance();
      state.clear_silenced();
    }
    v1::Event& event = record(id, v1::Event::COMMAND, name);
    event.set_outcome(v1::Result::OK);
    *event.mutable_value() = message<Value>(json);
    if (!heard()) return;
    fleet->put(state);
    notifier->on_event(event);
  }

  void answer(const std::string& /*site*/, const v1::Query& query, const client::Answered& done) {
    v1::Answer page;
    page.set_epoch(epoch);
    for (const v1::Event& event : history | std::views::reverse) {
      if (event.seq() > query.events().after_seq()) *page.add_events() = event;
    }
    if (query.events().has_from()) page.mutable_unobserved()->Add(gaps.begin(), gaps.end());
    replies.emplace_back(clock).after(10ms, [this, done, page] {
      history_works ? done(page) : done(fail("the database is locked"));
    });
  }

  void receive(const TransferRequest& request, const std::function<void(const Outcome&)>& done) {
    ++attempts[request.url];
    const bool fails = failing.contains(request.url);
    if (!fails && !request.body.empty()) {
      inbox[request.url].push_back(message<v1::Notification>(request.body));
    }
    replies.emplace_back(clock).after(fails ? 30s : 100ms, [done, fails] {
      done({.sent = !fails, .fault = fails ? "no answer came in time" : ""});
    });
  }

  // The texts of the messages that have come since the last call.
  std::vector<std::string> told(const std::string& route = "ops") {
    std::vector<std::string> texts;
    for (const auto& got : std::exchange(inbox[route], {})) texts.push_back(got.text());
    return texts;
  }

  void add_route(RouteOptions route) {
    route.webhook = route.name;
    options.routes.push_back(std::move(route));
    kill_console();
    start_console();
  }

  testing::FakeClock clock;
  NotifyOptions options{.routes = {{.name = "ops", .webhook = "ops"}}};
  v1::Health health = message<v1::Health>(R"({"site":"hq"})");
  std::map<std::string, PanelState> states;
  std::string epoch = "first";
  std::vector<v1::Event> history;
  std::vector<v1::Period> gaps;
  bool agent_runs = true;
  bool history_works = true;
  bool event_first = false;
  std::set<std::string> failing;
  std::map<std::string, int> attempts;
  std::map<std::string, std::vector<v1::Notification>> inbox;
  v1::NotifyState stored;
  std::optional<client::FleetMirror> fleet;
  std::optional<Notifier> notifier;
  std::list<Timer> replies;
};

TEST_F(NotifierTest, AShopThatLosesPowerIsOneMessageAndItsReturnOneMore) {
  for (const auto& [id, state] : states) {
    raise(id);
    run(3s);
  }
  run(10min);
  ASSERT_EQ(inbox["ops"].size(), 1);
  EXPECT_EQ(inbox["ops"][0].raised_size(), 9);
  EXPECT_EQ(to_json(inbox["ops"][0].raised(1)),
            R"({"site":"hq","panel":"w2","name":"Window 2","alert":"UNREACHABLE",)"
            R"("at":"2027-01-04T00:00:04Z","detail":"no reply"})");
  EXPECT_THAT(told(), ElementsAre("9 screens are unreachable at hq"));

  for (const auto& [id, state] : states) {
    clear(id);
    run(5s);
  }
  run(2h);
  EXPECT_THAT(told(), ElementsAre("9 screens are reachable again at hq"));
  EXPECT_THAT(stored.alerts(), IsEmpty());
}

TEST_F(NotifierTest, AnEventAheadOfItsStateIsTheSameAlert) {
  event_first = true;
  raise("w1");
  run(2min);
  clear("w1");
  run(2min);
  EXPECT_THAT(told(),
              ElementsAre("Window 1 is unreachable at hq", "Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, EventsThatComeLateAreNotToldAgain) {
  states["w1"].add_alerts(unreachable);
  fleet->put(states["w1"]);
  run(2min);
  states["w1"].clear_alerts();
  fleet->put(states["w1"]);
  run(2min);
  notifier->on_event(record("w1", v1::Event::ALERT_RAISED, "UNREACHABLE"));
  notifier->on_event(record("w1", v1::Event::ALERT_CLEARED, "UNREACHABLE"));
  run(1h);
  EXPECT_EQ(told().size(), 2);
}

TEST_F(NotifierTest, AFlappingPanelIsAFewMessagesADay) {
  for (const auto& [half_period, messages] : {std::pair{20s, 2U}, {120s, 4U}, {600s, 6U}}) {
    for (Duration spent = 0s; spent < 12h; spent += 2 * half_period) {
      raise("w1");
      run(half_period);
      clear("w1");
      run(half_period);
    }
    run(1h);
    const auto texts = told();
    ASSERT_EQ(texts.size(), messages) << half_period.count();
    EXPECT_EQ(texts.back(), "Window 1 is reachable again at hq");
  }
}

TEST_F(NotifierTest, ARestartRepeatsNothingAndTellsWhatWasMissed) {
  raise("w1");
  raise("w2");
  run(2min);
  told();
  kill_console();
  clear("w2");
  raise("w3", PanelState::OVERHEAT);
  raise("w4", PanelState::NO_SIGNAL);
  run(10min);
  clear("w4", PanelState::NO_SIGNAL);
  run(10min);
  start_console();
  run(2min);

  ASSERT_EQ(inbox["ops"].size(), 1);
  std::vector<std::string> items;
  const auto list = [&](const char* what, const auto& from) {
    for (const auto& item : from) {
      const auto minute = (to_wall_time(item.at()) - testing::FakeClock::monday) / 1min;
      items.push_back(fmt::format("{} {} at {}", what, item.panel(), minute));
    }
  };
  list("raised", inbox["ops"][0].raised());
  list("cleared", inbox["ops"][0].cleared());
  EXPECT_THAT(items, ElementsAre("raised w3 at 2", "raised w4 at 2", "cleared w4 at 12",
                                 "cleared w2 at 2"));
  told();
  kill_console();
  start_console();
  run(1h);
  EXPECT_THAT(told(), IsEmpty());
}

TEST_F(NotifierTest, ARestartWhileGatheringLosesNothing) {
  raise("w1");
  run(5s);
  clear("w1");
  run(5s);
  kill_console();
  start_console();
  run(5min);
  EXPECT_THAT(told(), ElementsAre("Window 1 was unreachable for a while at hq"));
}

TEST_F(NotifierTest, AFirstStartTellsWhatStandsWithItsDateAndNothingThatIsOver) {
  kill_console();
  stored.Clear();
  raise("w1");
  raise("w2");
  clear("w2");
  run(3h);
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 1 is unreachable at hq"));
  EXPECT_EQ(to_wall_time(notifier->overview().alerts(0).raised_at()),
            testing::FakeClock::monday + 1s);
}

TEST_F(NotifierTest, ANewDatabaseOrABrokenOneLeavesTheStatesToGoBy) {
  raise("w1");
  run(2min);
  told();
  kill_console();
  epoch = "second";
  history.clear();
  raise("w2");
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 2 is unreachable at hq"));

  kill_console();
  history_works = false;
  clear("w1");
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, AReceiverThatFailsForAnHourMissesNothingAndDelaysNoOther) {
  add_route({.name = "chat"});
  failing = {"ops"};
  raise("w1");
  raise("w2");
  run(61s);
  EXPECT_THAT(told("chat"), ElementsAre("2 screens are unreachable at hq"));
  run(5min);
  clear("w1");
  run(1h);
  EXPECT_LT(attempts["ops"], 25);
  const v1::AlertOverview overview = notifier->overview();
  EXPECT_EQ(overview.routes(0).fault(), "no answer came in time");
  EXPECT_EQ(overview.routes(0).waiting(), 2);
  EXPECT_EQ(overview.deliveries_size(), 4);

  failing.clear();
  run(6min);
  EXPECT_THAT(told(), ElementsAre("Window 2 is unreachable at hq; "
                                  "Window 1 was unreachable for a while at hq"));
  EXPECT_THAT(told("chat"), ElementsAre("Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, ADeadAgentIsOneAlertAndItsPanelsRaiseAndClearNothing) {
  raise("w1");
  run(2min);
  told();
  agent_runs = false;
  fleet->set_status("hq", false);
  run(119s);
  EXPECT_THAT(notifier->overview().alerts(), IsEmpty());
  run(1h);
  ASSERT_EQ(notifier->overview().alerts_size(), 1);
  EXPECT_THAT(notifier->overview().alerts(0).detail(), ::testing::EndsWith("Window 8, Window 9"));
  EXPECT_THAT(told(), ElementsAre("Site hq is offline"));

  agent_runs = true;
  publish_all();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Site hq is online again"));
}

TEST_F(NotifierTest, AnAgentsQuickRestartIsNotTold) {
  fleet->set_status("hq", false);
  run(90s);
  publish_all();
  run(1h);
  EXPECT_THAT(told(), IsEmpty());
}

TEST_F(NotifierTest, AnAgentThatWasDownWhileTheConsoleWasIsTold) {
  kill_console();
  v1::Period& gap = gaps.emplace_back();
  *gap.mutable_from() = to_timestamp(clock.wall());
  run(1h);
  *gap.mutable_to() = *health.mutable_started_at() = to_timestamp(clock.wall());
  start_console();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Site hq was offline for a while"));
}

TEST_F(NotifierTest, ABrokerThatComesBackEmptyClearsNothing) {
  raise("w1");
  health.set_storage_fault("the disk is full");
  fleet->put(health);
  run(2min);
  EXPECT_THAT(told(),
              ElementsAre("Site hq is not recording history; Window 1 is unreachable at hq"));

  fleet->set_broker_fault("connection refused");
  raise("w2");
  run(1min);
  clear("w2");
  run(1h);
  EXPECT_THAT(told(), ElementsAre("The console has lost the broker"));

  lose_retained_topics();
  fleet->set_broker_fault("");
  run(20s);
  // The status overtakes the panels, which the console has yet to subscribe to.
  fleet->put(health);
  fleet->set_status("hq", true);
  run(5s);
  publish_all();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Window 2 was unreachable for a while at hq; "
                                  "The console has the broker back"));
}

TEST_F(NotifierTest, AnOfflineSiteStaysListedUntilItIsRemoved) {
  EXPECT_EQ(notifier->remove_site("hq").error(),
            "site hq is online; stop its agent before you remove it");
  agent_runs = false;
  kill_console();
  start_console();
  run(5min);
  kill_console();
  start_console();
  ASSERT_EQ(notifier->overview().alerts_size(), 1);
  EXPECT_NE(fleet->find("hq"), nullptr);
  run(5min);
  EXPECT_THAT(told(), ElementsAre("Site hq is offline"));

  ASSERT_TRUE(notifier->remove_site("hq"));
  kill_console();
  start_console();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Site hq was removed"));
  EXPECT_THAT(notifier->overview().alerts(), IsEmpty());
  EXPECT_EQ(fleet->find("hq"), nullptr);

  publish_all();
  run(1s);
  fleet->set_status("hq", false);
  run(5min);
  EXPECT_THAT(told(), ElementsAre("Site hq is offline"));
}

TEST_F(NotifierTest, APanelThatLeavesTheInventoryIsSaidToHave) {
  raise("w9");
  run(2min);
  told();
  states.erase("w9");
  fleet->remove({.kind = bus::Topic::Kind::info, .site = "hq", .name = "w9"});
  publish_all();
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Window 9 was removed at hq"));
}

TEST_F(NotifierTest, NobodyIsToldOfAPanelInMaintenanceUntilItIsOver) {
  raise("w1");
  run(2min);
  told();
  for (const char* id : {"w1", "w2", "w3"}) command(id, "maintenance");
  raise("w2");
  raise("w3");
  run(10min);
  clear("w1");
  clear("w3");
  run(2h);
  EXPECT_THAT(told(), IsEmpty());
  EXPECT_TRUE(notifier->overview().alerts(0).muted());

  for (const char* id : {"w1", "w2", "w3"}) command(id, "release");
  run(2min);
  EXPECT_THAT(told(),
              ElementsAre("Window 2 is unreachable at hq; Window 1 is reachable again at hq"));
}

TEST_F(NotifierTest, ASilenceCoversItsAlertsAndWhatWasStillBeingGathered) {
  raise("w1", PanelState::NO_SIGNAL);
  raise("w1", PanelState::OVERHEAT);
  run(30s);
  command("w1", "silence", R"({"alerts":["NO_SIGNAL"]})");
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Window 1 is overheating at hq"));
}

TEST_F(NotifierTest, MaintenanceThatTheConsoleNeverSawStillCounts) {
  kill_console();
  command("w1", "maintenance");
  command("w2", "maintenance", R"({"until":"2027-01-04T00:05:00Z"})");
  raise("w1");
  run(10min);
  states["w2"].clear_maintenance();
  raise("w2");
  clear("w1");
  clear("w2");
  command("w1", "release");
  start_console();
  run(1h);
  EXPECT_THAT(told(), ElementsAre("Window 2 was unreachable for a while at hq"));
}

TEST_F(NotifierTest, RoutesFilterBySiteTagAndAlert) {
  add_route({.name = "elsewhere", .sites = {"berlin"}});
  add_route({.name = "door", .sites = {"hq"}, .tags = {"door"}});
  add_route({.name = "heat", .alerts = {"OVERHEAT"}});
  raise("w1");
  raise("w2", PanelState::OVERHEAT);
  run(2min);
  fleet->set_status("hq", false);
  run(5min);
  fleet->set_broker_fault("connection refused");
  run(5min);
  EXPECT_THAT(told("elsewhere"), ElementsAre("The console has lost the broker"));
  EXPECT_THAT(told("door"), ElementsAre("Window 1 is unreachable at hq", "Site hq is offline",
                                        "The console has lost the broker"));
  EXPECT_THAT(told("heat"), ElementsAre("Window 2 is overheating at hq"));
}

TEST_F(NotifierTest, WaitingForTheClockIsToldOnlyIfItLasts) {
  health.set_waiting_for_clock(true);
  *health.mutable_started_at() = *health.mutable_published_at() = to_timestamp(clock.wall());
  fleet->put(health);
  run(1min);
  EXPECT_THAT(notifier->overview().alerts(), IsEmpty());
  *health.mutable_published_at() = to_timestamp(clock.wall());
  fleet->put(health);
  run(2min);
  EXPECT_THAT(told(), ElementsAre("Site hq is waiting for the right time"));
}

TEST_F(NotifierTest, TheHeartbeatGoesEachMinuteWhileTheBrokerIsHeard) {
  options.heartbeat_url = "ping";
  kill_console();
  start_console();
  run(9min);
  EXPECT_EQ(attempts["ping"], 10);
  fleet->set_broker_fault("connection refused");
  run(10min);
  EXPECT_EQ(attempts["ping"], 10);
}

TEST(AlertGuides, EveryAlertHasOne) {
  for (int kind = 1; kind <= PanelState::Alert_MAX; ++kind) {
    EXPECT_NE(find_alert_guide(PanelState::Alert_Name(kind)), nullptr) << kind;
  }
  for (const client::FaultKind& kind : client::fault_kinds) {
    EXPECT_NE(find_alert_guide(kind.alert), nullptr) << kind.alert;
  }
  for (const AlertGuide& guide : alert_guides()) {
    EXPECT_THAT(std::string(guide.raised), ::testing::ContainsRegex("^(is|has) "));
    EXPECT_THAT(std::string(guide.cleared), ::testing::ContainsRegex("^(is|has) "));
  }
}

}  // namespace
}  // namespace panelfleet::notify
