// A wall clock that jumps, or is wrong.
#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

using Clocks = Lobby;

TEST_F(Clocks, AJumpForwardIsNoticedWithinASecond) {
  begin_at("04 07:00", office);
  jump_to("05 12:00");
  EXPECT_THAT(lobby.take(), ElementsAre("05 12:00 power=ON"));
}

TEST_F(Clocks, ASmallStepBackRepeatsNothing) {
  begin_at("04 18:29", office_with(R"("enforce":true)"));
  run_to("04 18:31");
  jump_to("04 18:28");
  run_to("04 18:40");
  EXPECT_THAT(lobby.take(), ElementsAre("04 18:30 power=OFF"));
}

TEST_F(Clocks, AClockThatWasAYearAheadDoesNotStallTheSchedule) {
  begin_at("2028-01-04 20:00", office);
  jump_to("04 18:00");
  run_to("04 18:31");
  EXPECT_THAT(lobby.take(), ElementsAre("04 18:00 power=ON", "04 18:30 power=OFF"));
}

TEST_F(Clocks, NothingIsSwitchedUntilTheClockIsRight) {
  begin_at("04 09:00", office);
  clock_is_right = false;
  restart_at("2020-01-01 03:00");
  EXPECT_EQ(lobby.state().schedule(), "hours");
  EXPECT_FALSE(lobby.state().has_next_switch());
  jump_to("04 19:00");
  EXPECT_THAT(lobby.take(), IsEmpty());
  clock_is_right = true;
  clock.advance(1s);
  EXPECT_THAT(lobby.take(), ElementsAre("04 19:00 power=OFF"));
}

}  // namespace
}  // namespace panelfleet::control
