#include <fstream>

#include "control/shop.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::control {
namespace {

profiles::Catalog catalog_with(std::string_view profile) {
  const testing::TemporaryFolder folder;
  std::ofstream(folder / "own.textproto")
      << R"(name: "own" based_on: "iiyama-classic" )" << profile;
  return profiles::Catalog::load(folder.path()).value();
}

TEST(OwnProfiles, AScheduleSaysThatItCannotSwitchAPanelWithoutPower) {
  const profiles::Catalog catalog = catalog_with(R"(without: "power")");
  Shop shop;
  Screen& screen = shop.add("a", {.profile = "own", .catalog = &catalog});
  shop.clock.advance(1min);
  EXPECT_EQ(shop.put(always_on).groups(0).power(), panel::power_unknown);
  shop.clock.advance(1h);
  EXPECT_THAT(screen.take(), IsEmpty());
  EXPECT_THAT(screen.alerts, ElementsAre("+WRONG_POWER"));
  ASSERT_EQ(screen.actions.size(), 1);
  EXPECT_EQ(screen.actions[0].outcome(), v1::Result::UNSUPPORTED);
  EXPECT_THAT(screen.actions[0].detail(), HasSubstr("own has no set for power"));
}

TEST(OwnProfiles, APanelWhosePowerIsOnlyReadFollowsItsScheduleOnceItIsLitByHand) {
  const profiles::Catalog catalog = catalog_with(R"(setting { name: "power" get: "19"
      option { name: "off" code: 1 } option { name: "on" code: 2 } })");
  Shop shop;
  Screen& screen = shop.add("a", {.profile = "own", .catalog = &catalog});
  shop.put(always_on);
  shop.clock.advance(1min);
  screen.by_hand("power", "on");
  shop.clock.advance(1min);
  EXPECT_THAT(screen.take(), IsEmpty());
  EXPECT_THAT(screen.alerts, ElementsAre("+WRONG_POWER", "-WRONG_POWER"));
}

}  // namespace
}  // namespace panelfleet::control
