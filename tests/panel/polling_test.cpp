#include "panel/rig.hpp"

namespace panelfleet::panel {
namespace {

TEST(Polling, FirstReadingsAreEventsOnlyForLinkAndPower) {
  Rig rig({.profile = "benq-st"});
  EXPECT_THAT(rig.changes, ElementsAre("link=ONLINE by panel", "power=ON by panel"));
  EXPECT_EQ(rig.state().serial_number(), rig.truth("serial_number"));
  EXPECT_EQ(rig.samples.at(0).operating_hours(), rig.state().operating_hours());
}

TEST(Polling, AFamilyShowsNothingThatItCannotReport) {
  Rig rig({.profile = "a6-interactive"});
  EXPECT_FALSE(rig.state().has_operating_hours());
  EXPECT_THAT(rig.state().temperatures_c(), IsEmpty());
  EXPECT_THAT(rig.state().serial_number(), IsEmpty());
}

TEST(Polling, UnchangedPollsWriteNothingAndRepublishEveryFiveMinutes) {
  Rig rig({.profile = "a6-interactive"});
  rig.writes = rig.states = 0;
  rig.clock.advance(1h);
  EXPECT_EQ(rig.writes, 0);
  EXPECT_THAT(rig.samples, IsEmpty());
  EXPECT_THAT(rig.states, ::testing::AllOf(::testing::Ge(12), ::testing::Le(14)));
}

TEST(Polling, EachCadenceKeepsItsInterval) {
  Rig rig({.profile = "iiyama-classic"});
  rig.change("source", R"("vga")");
  rig.change("temperatures_c", "[33]");
  rig.change("volume", "4");
  rig.change("contrast", "5");
  rig.clock.advance(11s);
  EXPECT_EQ(rig.state().source(), "vga");
  rig.clock.advance(50s);
  EXPECT_THAT(rig.state().temperatures_c(), ElementsAre(33));
  EXPECT_THAT(rig.changes, ::testing::Contains("volume=4 by panel"));
  rig.clock.advance(14min);
  EXPECT_EQ(to_text(rig.state().settings().at("contrast")), "5");
}

TEST(Polling, AReadThatIsAlwaysRefusedIsDropped) {
  const auto requests_an_hour = [](std::string faults) {
    Rig rig({.profile = "iiyama-classic", .faults = std::move(faults)});
    rig.clock.advance(5min);
    const uint64_t before = rig.traffic.exchanges;
    rig.clock.advance(1h);
    return rig.traffic.exchanges - before;
  };
  EXPECT_EQ(requests_an_hour(R"({"refuse_optional":true})"), requests_an_hour("{}") - 60);
}

TEST(Polling, WhatWasRefusedWhileOffIsReadOnceThePanelIsOn) {
  Rig rig({.profile = "iiyama-classic", .faults = R"({"refuse_when_off":true})"});
  rig.set(R"({"power":"off"})");
  rig.clock.advance(8h);
  rig.change("volume", "4");
  rig.set(R"({"power":"on"})");
  rig.clock.advance(2s);
  EXPECT_EQ(to_text(rig.state().settings().at("volume")), "4");
}

TEST(Polling, AValueThatThePanelCannotSayIsAbsent) {
  Rig rig({.profile = "iiyama-classic", .faults = R"({"unknown_when_off":true})"});
  rig.set(R"({"power":"off","volume":4})");
  rig.clock.advance(2min);
  EXPECT_FALSE(rig.state().settings().contains("volume"));
  rig.set(R"({"power":"on"})");
  rig.clock.advance(2s);
  EXPECT_EQ(to_text(rig.state().settings().at("volume")), "4");
}

TEST(Polling, AfterARestartNothingOldPassesForCurrentAndOnlyChangesAreEvents) {
  Rig rig({.profile = "benq-st"});
  rig.changes.clear();
  rig.change("source", R"("vga")");
  rig.restart();
  EXPECT_EQ(rig.state().link(), State::LINK_UNSPECIFIED);
  EXPECT_EQ(rig.state().power(), power_unknown);
  EXPECT_THAT(rig.state().source(), IsEmpty());
  rig.clock.advance(1min);
  EXPECT_THAT(rig.changes, ElementsAre("source=vga by panel"));
}

}  // namespace
}  // namespace panelfleet::panel
