// Each way in which a line misbehaves, in each framing, over LAN and over a serial port.
#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

class RoughLine : public ::testing::TestWithParam<std::tuple<const char*, Address::Kind>> {
 protected:
  static Rig::Options with(std::string faults) {
    return {.profile = std::get<0>(GetParam()),
            .kind = std::get<1>(GetParam()),
            .faults = std::move(faults)};
  }
};

TEST_P(RoughLine, MangledRepliesChangeNothing) {
  const std::string calm = [] {
    Rig rig(with(R"({"refuse_optional":true})"));
    return to_text(record_value(rig.records["p0"].readings()));
  }();
  for (const char* fault : {"split", "doubled", "echoed", "noise", "leftover", "other_acks"}) {
    SCOPED_TRACE(fault);
    Rig rig(with(fmt::format(R"({{"refuse_optional":true,"{}":true}})", fault)));
    EXPECT_EQ(to_text(record_value(rig.records["p0"].readings())), calm);
    EXPECT_THAT(rig.set(R"({"volume":7,"source":"hdmi1"})"), IsVerified());
    EXPECT_THAT(rig.sets(), ::testing::UnorderedElementsAre("volume=7", "source=hdmi1"));
    EXPECT_EQ(rig.traffic.timeouts, 0);
  }
}

TEST_P(RoughLine, RepliesLaterThanTheTimeoutNeverBecomeAWrongReading) {
  Rig rig(with("{}"));
  const State before = rig.state();
  rig.changes.clear();
  for (const int late : {2100, 3000, 4100, 7000}) {
    rig.fault(fmt::format(R"({{"late_ms":{}}})", late));
    rig.clock.advance(20min);
  }
  rig.fault(R"({"late_ms":0})");
  rig.clock.advance(2min);

  EXPECT_THAT(rig.changes, ::testing::Each(::testing::ContainsRegex("^(link|power=ON)")));
  EXPECT_EQ(rig.state().link(), State::ONLINE);
  EXPECT_EQ(rig.state().model(), before.model());
  EXPECT_EQ(rig.state().firmware(), before.firmware());
}

TEST_P(RoughLine, AnOpenLineWithNobodyAnsweringIsOffline) {
  Rig rig(with("{}"));
  rig.changes.clear();
  rig.fault(R"({"silent":true})");
  rig.clock.advance(20s);
  EXPECT_EQ(rig.state().link(), State::OFFLINE);
  EXPECT_EQ(rig.state().power(), power_unknown);
  EXPECT_THAT(rig.state().temperatures_c(), IsEmpty());
  EXPECT_THAT(rig.set(R"({"volume":7})"), Ends(v1::Result::UNREACHABLE));

  rig.clock.advance(1h);
  EXPECT_THAT(rig.changes, ElementsAre("link=OFFLINE by panel"));
  rig.fault(R"({"silent":false})");
  rig.clock.advance(25s);
  EXPECT_EQ(rig.state().link(), State::ONLINE);
}

TEST_P(RoughLine, AConnectionClosedWhileIdleGoesUnnoticed) {
  Rig rig(with(R"({"close_idle_ms":1000})"));
  rig.changes.clear();
  rig.clock.advance(10min);
  EXPECT_THAT(rig.changes, IsEmpty());
  EXPECT_GT(rig.chain.connections(), 50);
  EXPECT_THAT(rig.set(R"({"volume":7})"), IsVerified());
}

TEST_P(RoughLine, ACloseInMidCommandRepeatsAValueAndNeverAKey) {
  Rig rig(with("{}"));
  rig.fault(R"({"close_mid_command":1})");
  EXPECT_THAT(rig.set(R"({"volume":7})"), IsVerified());
  rig.fault(R"({"close_mid_command":1})");
  // A family without keys has an action.
  const auto settings = rig.profile().settings();
  const auto action = std::ranges::find(settings, false, &profiles::Setting::repeatable);
  const auto [name, value] = rig.profile().find("key") ? std::pair("key", "menu")
                                                       : std::pair(action->name().c_str(), "true");
  EXPECT_THAT(rig.set(fmt::format(R"({{"{}":"{}"}})", name, value)), Ends(v1::Result::UNREACHABLE));
  std::vector<std::string> sets = rig.sets();
  // It shares the volume's frame, whose repeat changes nothing and so counts as a set of both.
  std::erase(sets, "audio_out_volume=50");
  EXPECT_THAT(sets, ElementsAre("volume=7", "volume=7", fmt::format("{}={}", name, value)));
}

TEST_P(RoughLine, AValueWhoseAcksAreLostIsStillReadBack) {
  Rig rig(with(R"({"drop_acks":true})"));
  EXPECT_THAT(rig.set(R"({"volume":7})"), IsVerified());
}

TEST_P(RoughLine, APulledCableIsFoundAgain) {
  Rig rig(with("{}"));
  rig.chain.plug(false);
  rig.clock.advance(24h);
  EXPECT_EQ(rig.state().link(), State::OFFLINE);
  rig.chain.plug(true);
  rig.clock.advance(25s);
  EXPECT_EQ(rig.state().link(), State::ONLINE);
}

TEST_P(RoughLine, AnAcknowledgedSetThatDoesNothingIsAMismatch) {
  Rig rig(with(R"({"ignore_sets":true})"));
  EXPECT_THAT(rig.set(R"({"volume":7})"), Ends(v1::Result::MISMATCH));
  EXPECT_EQ(to_text(rig.state().settings().at("volume")), rig.truth("volume"));
}

TEST_P(RoughLine, APanelThatRefusesEverythingLosesNoPollsByIt) {
  Rig rig(with("{}"));
  rig.fault(R"({"refuse_all":true})");
  rig.clock.advance(1h);
  EXPECT_EQ(rig.state().link(), State::ONLINE);
  EXPECT_EQ(rig.state().power(), power_unknown);
  EXPECT_THAT(rig.set(R"({"volume":7})"), Ends(v1::Result::REFUSED));

  rig.change("volume", "9");
  rig.fault(R"({"refuse_all":false})");
  rig.clock.advance(2min);
  EXPECT_EQ(to_text(rig.state().settings().at("volume")), "9");
  EXPECT_EQ(rig.state().source(), "hdmi1");
}

TEST_P(RoughLine, ADeadPanelTakesATenthOfItsChainAtMost) {
  Rig::Options options = with("{}");
  options.panels = 3;
  Rig rig(options);
  rig.context.poll.status = 100ms;
  rig.fault(R"({"silent":true})", 1);
  rig.clock.advance(1min);
  const uint64_t before = rig.traffic.timeouts;
  rig.clock.advance(200s);

  EXPECT_LE((rig.traffic.timeouts - before) * 2s, 22s);
  EXPECT_EQ(rig.state(0).link(), State::ONLINE);
  EXPECT_EQ(rig.state(1).link(), State::OFFLINE);
  rig.fault(R"({"silent":false})", 1);
  rig.clock.advance(30s * rig.profile().framing().variants);
  EXPECT_EQ(rig.state(1).link(), State::ONLINE);
}

INSTANTIATE_TEST_SUITE_P(
    Framings, RoughLine,
    ::testing::Combine(::testing::Values("benq-st", "neovo-qx", "iiyama-classic", "philips-sicp",
                                         "samsung-mdc", "lg-signage", "sharp-nec"),
                       ::testing::Values(Address::Kind::lan, Address::Kind::serial)));

TEST(QxChain, KeepsItsGapFillsItsSlotsAndLetsACommandGoNext) {
  Rig rig({.profile = "neovo-qx", .kind = Address::Kind::serial, .panels = 25});
  const uint64_t before = rig.traffic.exchanges;
  const uint32_t first = rig.screen(0).truth().requests();
  const uint32_t last = rig.screen(24).truth().requests();
  rig.clock.advance(1000s);
  EXPECT_GE(rig.traffic.exchanges - before, 1900);
  EXPECT_NEAR(rig.screen(0).truth().requests() - first, rig.screen(24).truth().requests() - last,
              1);

  rig.submit(R"({"volume":7})", {}, 12);
  rig.clock.advance(530ms);
  EXPECT_THAT(rig.sets(12), ElementsAre("volume=7"));
  EXPECT_EQ(rig.chain.dropped_packets(), 0);
}

TEST(QxChain, AnAlertBetweenARequestAndItsReplyIsHeardAndHarmless) {
  Rig rig({.profile = "neovo-qx"});
  rig.fault(R"({"alert_before_reply":"BACKLIGHT_FAULT"})");
  EXPECT_THAT(rig.set(R"({"volume":13})"), IsVerified());
  EXPECT_THAT(rig.alerts, ElementsAre("+BACKLIGHT_FAULT"));
}

}  // namespace
}  // namespace panelfleet::panel
