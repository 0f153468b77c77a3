#pragma once

#include <gmock/gmock.h>

#include <ranges>

#include "core/value.hpp"
#include "notify/notifier.hpp"
#include "support/fleet_fixture.hpp"

namespace panelfleet::notify {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using testing::parsed;
using v1::PanelState;

inline constexpr auto unreachable = PanelState::UNREACHABLE;

// The site `hq` with nine screens, whose agent is played by the test, and a console that can be
// stopped. The route `ops` takes everything.
class NotifierTest : public ::testing::Test {
 protected:
  NotifierTest() {
    for (int i = 1; i <= 9; ++i) {
      const std::string id = fmt::format("w{}", i);
      states[id] = parsed<PanelState>(fmt::format(R"({{"site":"hq","panel":"{}"}})", id));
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
      fleet->put(parsed<v1::Panel>(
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
    if (name == "maintenance") *state.mutable_maintenance() = parsed<PanelState::Maintenance>(json);
    if (name == "silence") *state.mutable_silenced() = parsed<PanelState::Silence>(json);
    if (name == "release") {
      state.clear_maintenance();
      state.clear_silenced();
    }
    v1::Event& event = record(id, v1::Event::COMMAND, name);
    event.set_outcome(v1::Result::OK);
    *event.mutable_value() = parsed<Value>(json);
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
      inbox[request.url].push_back(parsed<v1::Notification>(request.body));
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
  v1::Health health = parsed<v1::Health>(R"({"site":"hq"})");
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

}  // namespace panelfleet::notify
