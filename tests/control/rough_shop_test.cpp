// What real shops do to panels, and what must come of it.

#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

constexpr auto iiyama = "iiyama-classic";

class RoughShop : public ShopTest {
 protected:
  // One evening and morning in which all goes well, ending on Tuesday at 08:05.
  void good_night(const std::string& fields = office) {
    begin_at("04 18:25", fields);
    run_to("04 18:35");
    jump_to("05 07:59");
    run_to("05 08:05");
  }

  // The screen is switched off at 18:30, and its mains is cut until 08:30.
  void late_mains(Screen& screen, const std::string& day, const std::string& next_day) {
    jump_to((day + " 18:29").c_str());
    run_to((day + " 18:35").c_str());
    screen.hardware.set_mains(false);
    jump_to((next_day + " 07:59").c_str());
    run_to((next_day + " 08:30").c_str());
    screen.hardware.set_mains(true);
    run_to((next_day + " 08:40").c_str());
  }
};

TEST_F(RoughShop, OneLateMorningDoesNotCondemnAPanelThatHasWoken) {
  Screen& screen = add("a", {.profile = iiyama,
                             .faults = R"({"when_off":"NEEDS_WAKE_ON_LAN","on_with_mains":true})"});
  good_night();
  for (const auto& [day, next_day, day_after] :
       {std::tuple("05", "06", "07"), std::tuple("11", "12", "13")}) {
    late_mains(screen, day, next_day);
    EXPECT_THAT(screen.state().alerts(), IsEmpty());
    jump_to(fmt::format("{} 18:29", next_day).c_str());
    clock.advance(5min);
    EXPECT_FALSE(screen.lit());
    jump_to(fmt::format("{} 07:59", day_after).c_str());
    clock.advance(5min);
    EXPECT_TRUE(screen.lit());
  }
  EXPECT_THAT(screen.alerts, Not(Contains("+CANNOT_WAKE")));
}

TEST_F(RoughShop, APanelThatStopsWakingIsGuardedAfterItsSecondFailure) {
  Screen& screen = add("a", {.profile = iiyama, .faults = needs_wake_on_lan});
  good_night();
  screen.fault(R"({"when_off":"NEVER_WAKES"})");
  for (const auto& [evening, morning] :
       {std::pair("05 18:29", "06 07:59"), std::pair("06 18:29", "07 07:59")}) {
    EXPECT_FALSE(screen.state().wake_failed());
    jump_to(evening);
    clock.advance(5min);
    jump_to(morning);
    // Somebody lights it in the middle of the second attempt, which earns the agent no credit.
    clock.advance(3min);
    screen.by_hand("power", "on");
    clock.advance(5min);
  }
  jump_to("07 18:29");
  clock.advance(5min);
  EXPECT_TRUE(screen.lit());
  EXPECT_THAT(screen.state().alerts(),
              ElementsAre(v1::PanelState::WRONG_POWER, v1::PanelState::CANNOT_WAKE));
}

TEST_F(RoughShop, APanelThatHasNeverWokenIsGuardedAtOnce) {
  Screen& screen = add("a", {.profile = iiyama, .faults = R"({"when_off":"NEVER_WAKES"})"});
  screen.by_hand("power", "on");
  good_night();
  screen.by_hand("power", "on");
  jump_to("05 18:20");
  run_to("05 18:35");
  EXPECT_TRUE(screen.lit());
  EXPECT_THAT(screen.state().alerts(), Contains(v1::PanelState::CANNOT_WAKE));
  EXPECT_EQ(screen.switches().back(), "05 18:30 REFUSED");
}

class MainsTimer
    : public RoughShop,
      public ::testing::WithParamInterface<std::tuple<const char*, const char*, bool>> {};

TEST_P(MainsTimer, RaisesNothingUntilThePanelIsDueOn) {
  const auto [profile, cut_at, enforce] = GetParam();
  Screen& screen = add("a", {.profile = profile, .faults = R"({"on_with_mains":false})"});
  good_night(office_with(fmt::format(R"("enforce":{})", enforce)));
  const auto night = [&](const std::string& day, const std::string& next_day) {
    jump_to((day + " 18:20").c_str());
    run_to((day + " " + cut_at).c_str());
    screen.hardware.set_mains(false);
    run_to((day + " 19:00").c_str());
    restart_at((next_day + " 07:55").c_str());
    run_to((next_day + " 08:00").c_str());
  };
  night("05", "06");
  screen.hardware.set_mains(true);
  run_to("06 08:05");
  EXPECT_TRUE(screen.lit());
  night("06", "07");
  EXPECT_THAT(screen.alerts, IsEmpty());
  run_to("07 08:03");
  EXPECT_THAT(screen.state().alerts(),
              ElementsAre(v1::PanelState::UNREACHABLE, v1::PanelState::WRONG_POWER));
}

INSTANTIATE_TEST_SUITE_P(Cuts, MainsTimer,
                         ::testing::Combine(::testing::Values(iiyama, "benq-rp", "neovo-qx"),
                                            ::testing::Values("18:27", "18:30", "18:31", "18:40"),
                                            ::testing::Bool()));

TEST_F(RoughShop, APanelThatDiesByDayAlertsUntilClosingTime) {
  Screen& screen = add("a");
  begin_at("04 18:00", office);
  screen.hardware.set_mains(false);
  run_to("04 18:02");
  EXPECT_THAT(screen.alerts, ElementsAre("+UNREACHABLE"));
  run_to("04 18:31");
  EXPECT_THAT(screen.alerts, ElementsAre("+UNREACHABLE", "-UNREACHABLE"));
}

TEST_F(RoughShop, AnOffThatNobodyConfirmedIsMadeOnReturn) {
  Screen& quick = add("a", {.profile = iiyama, .faults = R"({"reboot_at_off":2})"});
  Screen& slow = add("b", {.profile = iiyama, .faults = R"({"reboot_at_off":1})", .boot = 80s});
  Screen& qx = add("c", {.profile = "neovo-qx", .faults = R"({"reboot_at_off":1})"});
  begin_at("04 18:20", office);
  run_to("04 18:35");
  for (Screen* screen : {&quick, &slow, &qx}) {
    EXPECT_FALSE(screen->lit()) << screen->row.id();
    EXPECT_THAT(screen->alerts, IsEmpty());
  }
}

TEST_F(RoughShop, ACommandsUnconfirmedOffIsMadeOnReturnUntilItExpires) {
  Screen& screen = add("a", {.profile = iiyama, .faults = R"({"reboot_at_off":1})"});
  command(screen, power_on);
  EXPECT_FALSE(command(screen, power_off).verified());
  clock.advance(2min);
  EXPECT_FALSE(screen.lit());

  command(screen, power_on);
  screen.fault(R"({"when_off":"NEEDS_WAKE_ON_LAN","no_ack_on_off":true})");
  command(screen, power_off);
  clock.advance(10min);
  screen.by_hand("power", "on");
  clock.advance(10min);
  EXPECT_TRUE(screen.lit());
}

TEST_F(RoughShop, APersonCanLightAPanelThatNeverAcknowledgesOff) {
  Screen& screen = add("a", {.profile = iiyama,
                             .faults = R"({"when_off":"NEEDS_WAKE_ON_LAN","no_ack_on_off":true})"});
  begin_at("04 18:20", office);
  for (const char* time : {"04 19:00", "04 19:10"}) {
    run_to(time);
    EXPECT_FALSE(screen.lit());
    screen.by_hand("power", "on");
  }
  run_to("04 20:00");
  EXPECT_TRUE(screen.lit());
}

TEST_F(RoughShop, APanelThatIsSlowToGoDarkGetsOneOff) {
  for (const char* id : {"acks", "silent"}) {
    add(id, {.profile = iiyama, .faults = R"({"slow_off_ms":40000,"second_off_wakes":true})"});
  }
  screens.back().fault(R"({"no_ack_on_off":true})");
  begin_at("04 18:20", office_with(R"("enforce":true)"));
  run_to("04 18:30:05");
  stop();
  start();
  run_to("04 18:40");
  for (Screen& screen : screens) {
    EXPECT_THAT(screen.take(), ElementsAre("04 18:30 power=OFF"));
    EXPECT_THAT(screen.alerts, IsEmpty());
    EXPECT_THAT(screen.switches(), ElementsAre("04 18:30 OK"));
  }
}

TEST_F(RoughShop, ValuesFollowAPanelThatReadsOnAndRefusesThem) {
  Screen& screen = add("a", {.profile = iiyama, .faults = R"({"busy_ms":38000})", .boot = 0s});
  clock.advance(1min);
  const v1::Result result = command(screen, R"({"power":"on","source":"vga"})");
  EXPECT_TRUE(result.verified()) << to_json(result);

  command(screen, power_off);
  EXPECT_FALSE(screen.lit());
  begin_at("04 07:59", R"("windows":[{"on_at":"8:00","off_at":"9:00","set":{"source":"hdmi1"}}])");
  run_to("04 08:00:45");
  EXPECT_EQ(screen.truth("source"), "hdmi1");
  for (const v1::Event& action : screen.actions) EXPECT_EQ(action.outcome(), v1::Result::OK);
}

TEST_F(RoughShop, TheNewerOfTwoSwitchesWinsOnAPanelThatIsSlowBothWays) {
  for (const char* faults : {R"({"slow_on_ms":30000,"slow_off_ms":30000})", needs_wake_on_lan}) {
    Screen& screen =
        add(fmt::format("p{}", screens.size()), {.profile = iiyama, .faults = faults, .boot = 40s});
    clock.advance(1min);
    submit(screen, power_on);
    clock.advance(3s);
    EXPECT_EQ(command(screen, power_off).outcome(), v1::Result::OK);
    clock.advance(5min);
    EXPECT_FALSE(screen.lit());

    command(screen, power_on);
    submit(screen, power_off);
    clock.advance(1s);
    EXPECT_TRUE(command(screen, power_on).verified());
    clock.advance(5min);
    EXPECT_TRUE(screen.lit());
  }
}

TEST_F(RoughShop, NoOnIsSentOnceOffIsWanted) {
  Screen& screen = add("a", {.profile = iiyama, .faults = needs_wake_on_lan});
  screen.wire.chain.plug(false);
  begin_at("04 18:29", office);
  run_to("04 18:30:10");
  screen.wire.chain.plug(true);
  run_to("04 18:40");
  EXPECT_FALSE(screen.lit());
  EXPECT_LE(screen.wake_packets.back(), utc("04 18:30"));
}

TEST_F(RoughShop, AWindowsValueThatIsStillOwedGivesWayToACommand) {
  Screen& screen = add("a");
  begin_at("04 11:55", R"("windows":[{"on_at":"8:00","off_at":"18:00","set":{"volume":3}},
                                     {"on_at":"12:00","off_at":"13:00","set":{"source":"vga"}}])");
  command(screen, R"({"volume":9})");
  screen.fault(R"({"ignore_sets":true})");
  run_to("04 12:01");
  screen.fault(R"({"ignore_sets":false})");
  command(screen, R"({"source":"hdmi2"})");
  restart_at("04 12:10");
  run_to("04 12:20");
  EXPECT_EQ(screen.truth("source") + " " + screen.truth("volume"), "hdmi2 9");
}

TEST_F(RoughShop, WhatAPanelForgetsWithItsMainsIsRestored) {
  Screen& screen =
      add("a", {.profile = iiyama, .faults = R"({"on_with_mains":false,"forgets_settings":true})"});
  const auto outage = [&] {
    screen.hardware.set_mains(false);
    clock.advance(3min);
    screen.hardware.set_mains(true);
    clock.advance(2min);
  };
  begin_at("04 18:00", R"("windows":[{"on_at":"8:00","off_at":"18:30","set":{"source":"vga"}}])");
  outage();
  EXPECT_TRUE(screen.lit());
  EXPECT_EQ(screen.truth("source"), "vga");

  run_to("04 19:00");
  screen.fault(R"({"on_with_mains":true})");
  outage();
  EXPECT_FALSE(screen.lit());

  // A person's doing is still left alone, though the panel is silent while it boots.
  screen.by_hand("power", "on");
  clock.advance(10min);
  EXPECT_TRUE(screen.lit());
}

TEST_F(RoughShop, TheStaggerHoldsWhenTheMainsReturnsLate) {
  for (const char* id : {"a", "b", "c", "d", "e", "f"}) {
    add(id, {.profile = iiyama, .faults = screens.size() % 2 == 0 ? needs_wake_on_lan : "{}"});
  }
  good_night(office_with(R"("stagger":"5s")"));
  // In the first attempt, and long after it.
  for (const auto& [evening, morning, late] :
       {std::tuple("05 18:29", "06 07:59", 100s), std::tuple("06 18:29", "07 07:59", 1000s)}) {
    jump_to(evening);
    clock.advance(5min);
    for (Screen& screen : screens) screen.hardware.set_mains(false);
    jump_to(morning);
    clock.advance(late);
    for (Screen& screen : screens) screen.hardware.set_mains(true);

    std::map<std::string, Instant> lit_at;
    for (int step = 0; step < 4000 && lit_at.size() < screens.size(); ++step) {
      clock.advance(100ms);
      for (Screen& screen : screens) {
        if (screen.lit()) lit_at.emplace(screen.row.id(), clock.now());
      }
    }
    ASSERT_EQ(lit_at.size(), screens.size());
    for (const auto& [a, first] : lit_at) {
      for (const auto& [b, second] : lit_at) {
        EXPECT_TRUE(a == b || std::chrono::abs(first - second) >= 4900ms) << a << " and " << b;
      }
    }
    clock.advance(2min);
  }
}

class Swapped : public ShopTest {
 protected:
  Swapped() {
    office_screen.by_hand("power", "on");
    window.by_hand("power", "on");
    clock.advance(2min);
    swap_addresses(office_screen, window);
  }

  Screen& office_screen = add("office", {.profile = iiyama});
  Screen& window = add("window", {.profile = iiyama});
};

TEST_F(Swapped, NothingIsSetEvenBeforeAPollHasNoticed) {
  for (const char* values : {power_off, power_on, R"({"volume":3})"}) {
    const v1::Result result = command(office_screen, values);
    EXPECT_EQ(result.outcome(), v1::Result::REFUSED);
    EXPECT_TRUE(result.can_force());
  }
  put(office);
  restart_at("04 01:00");
  clock.advance(1h);
  for (Screen& screen : screens) {
    EXPECT_THAT(screen.take(), IsEmpty());
    EXPECT_THAT(screen.state().alerts(), Contains(v1::PanelState::WRONG_PANEL));
    EXPECT_EQ(screen.state().power(), panel::power_unknown);
    EXPECT_EQ(screen.state().serial_number(), screen.truth("serial_number"));
  }

  swap_addresses(office_screen, window);
  clock.advance(1min);
  for (Screen& screen : screens) {
    EXPECT_FALSE(screen.lit());
    EXPECT_THAT(screen.state().alerts(), IsEmpty());
    EXPECT_THAT(screen.alerts, Not(Contains("+PANEL_REPLACED")));
  }
}

TEST_F(Swapped, ForceSetsItOnce) {
  EXPECT_TRUE(command(office_screen, R"({"volume":3})", nullptr, {.force = true}).verified());
  EXPECT_EQ(window.truth("volume"), "3");
  EXPECT_EQ(command(office_screen, R"({"volume":4})").outcome(), v1::Result::REFUSED);
}

TEST_F(Swapped, AForcedGetAcceptsAMoveThatWasMeant) {
  clock.advance(30s);
  command(office_screen, "{}", nullptr, {.get = {"serial_number"}, .force = true});
  clock.advance(30s);
  EXPECT_TRUE(command(office_screen, power_off).verified());
  EXPECT_TRUE(command(window, power_off).verified());
}

TEST_F(RoughShop, APanelThatWasReallyReplacedGoesOnWorking) {
  Screen& screen = add("a", {.profile = iiyama});
  add("b", {.profile = iiyama});
  clock.advance(1min);
  screen.by_hand("serial_number", "NEW00000000001");
  screen.wire.hang_up();
  EXPECT_TRUE(command(screen, power_on).verified());
  EXPECT_THAT(screen.alerts, ElementsAre("+PANEL_REPLACED"));
}

TEST_F(RoughShop, APanelThatClosesAfterEachReplyKeepsItsSchedule) {
  Screen& screen = add("a", {.profile = iiyama, .faults = R"({"close_after_reply":true})"});
  good_night();
  EXPECT_THAT(screen.switches(), ElementsAre("04 18:30 OK", "05 08:00 OK"));
  EXPECT_THAT(screen.alerts, IsEmpty());
}

}  // namespace
}  // namespace panelfleet::control
