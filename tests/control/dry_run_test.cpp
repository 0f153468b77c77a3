// What an edit is foretold to do, against what it then does.
#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

class DryRun : public ShopTest {
 protected:
  DryRun() {
    for (const char* id : {"a", "b", "c"}) add(id).by_hand("power", "on");
    screens.back().by_hand("power", "off");
    clock.advance(3min);
  }

  // What really happens in the next minute.
  Lines happened() {
    clock.advance(1min);
    Lines lines;
    for (Screen& screen : screens) {
      for (const std::string& set : screen.take()) lines.push_back(screen.row.id() + set.substr(8));
    }
    return lines;
  }
};

TEST_F(DryRun, ForetellsSwitchesAndTakeovers) {
  EXPECT_EQ(to_json(put(office)),
            R"({"groups":[{"panels":["a","b"],"power":"OFF","to_schedule":"hours"},)"
            R"({"panels":["c"],"to_schedule":"hours"}]})");
  EXPECT_THAT(happened(), ElementsAre("a power=OFF", "b power=OFF"));

  EXPECT_EQ(to_json(put(R"("name":"day","target":{"all":true,"except_panels":["b"]},
                           "windows":[{"on_at":"0:00","off_at":"24:00","set":{"volume":3}}])")),
            R"({"groups":[{"panels":["a","c"],"power":"ON","set":{"volume":3},)"
            R"("from_schedule":"hours","to_schedule":"day"}]})");
  EXPECT_THAT(happened(), ElementsAre("a power=ON", "a volume=3", "c power=ON", "c volume=3"));

  command(screens.front(), power_on, "04 06:00");
  command(screens.back(), power_on);
  happened();
  EXPECT_EQ(
      to_json(erase("day")),
      R"({"groups":[{"panels":["a"],"from_schedule":"day","to_schedule":"hours"},)"
      R"({"panels":["c"],"power":"OFF","from_schedule":"day","to_schedule":"hours","hold_ends":true}]})");
  EXPECT_THAT(happened(), ElementsAre("c power=OFF"));
}

TEST_F(DryRun, ForetellsOnlyTheWritesOfAPolicy) {
  screens.front().by_hand("volume", "3");
  clock.advance(1min);
  EXPECT_EQ(to_json(put_policy("quiet", R"("set":{"volume":3})")),
            R"({"groups":[{"panels":["b"],"set":{"volume":3}}]})");
  EXPECT_THAT(happened(), ElementsAre("b volume=3"));
  EXPECT_EQ(to_json(put_policy("quiet", R"("set":{"volume":4},"report_only":true)")), "{}");
  EXPECT_THAT(happened(), IsEmpty());
}

TEST_F(DryRun, ChangesNothing) {
  schedule::Rulebook edited = controller->rulebook();
  edited.put(schedule::schedule_with(office), clock.wall());
  EXPECT_EQ(controller->effect_of(edited).groups_size(), 2);
  EXPECT_THAT(happened(), IsEmpty());
  EXPECT_EQ(screens.front().saves, 0);
}

}  // namespace
}  // namespace panelfleet::control
