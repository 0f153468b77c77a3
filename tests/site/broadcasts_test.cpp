#include <fstream>

#include "site/site_fixture.hpp"

namespace panelfleet::site {
namespace {

class Broadcasts : public SiteFixture {
 protected:
  // A chain of `a` and `b`, and `c` on a line of its own.
  void simulate_wall(std::string_view profile_of_b = "neovo-qx") {
    simulate(fmt::format(R"([{{"id":"a","profile":"neovo-qx","medium":"serial","line":"wall"}},
                             {{"id":"b","profile":"{}","line":"wall"}},
                             {{"id":"c","profile":"neovo-qx","medium":"serial"}}])",
                         profile_of_b));
  }

  Lines broadcast(std::string_view set, std::string_view target = R"({"all":true})") {
    return send(fmt::format(R"({{"target":{},"set":{},"broadcast":true}})", target, set));
  }
};

TEST_F(Broadcasts, GoOutOnceOnEachLine) {
  simulate_wall();
  start();
  EXPECT_THAT(broadcast(R"({"volume":3})"), ElementsAre("a OK", "b OK", "c OK"));
  for (const char* id : {"a", "b", "c"}) EXPECT_THAT(sets_of(id), ElementsAre("volume=3 to all"));
}

TEST_F(Broadcasts, AreRefusedOnlyOnALineWithPanelsOutsideTheTarget) {
  simulate_wall();
  start();
  EXPECT_THAT(broadcast(R"({"volume":3})", R"({"panels":["a","c"]})"),
              ElementsAre(StartsWith("a REFUSED: a broadcast would also reach"), "c OK"));
  EXPECT_THAT(sets_of("a"), IsEmpty());
  EXPECT_THAT(sets_of("b"), IsEmpty());
}

TEST_F(Broadcasts, AreRefusedOnALineOfTwoProfiles) {
  std::ofstream(folder / "twin.textproto") << R"(name: "twin" based_on: "neovo-qx")";
  simulate_wall("twin");
  start();
  const auto refused = HasSubstr("REFUSED: the line has panels of two profiles");
  EXPECT_THAT(broadcast(R"({"volume":3})"), ElementsAre(refused, refused, "c OK"));
}

TEST_F(Broadcasts, DoNotSwitchOffALineWithAPanelThatDidNotWake) {
  simulate_wall();
  open_store();
  store->save(parsed<v1::PanelRecord>(R"({"panel":"b","profile":"neovo-qx","wake_failed":true})"));
  start();
  const auto refused = HasSubstr("REFUSED: b on this line did not wake");
  EXPECT_THAT(broadcast(R"({"power":"off"})", R"({"panels":["a","b"]})"),
              ElementsAre(refused, refused));
  EXPECT_THAT(sets_of("a"), IsEmpty());
}

TEST_F(Broadcasts, KeepTheCauseOfABadValueOrOfAFamilyWithoutThem) {
  simulate(R"([{"id":"benq","profile":"benq-st"},{"id":"qx","profile":"neovo-qx"}])");
  start();
  EXPECT_THAT(broadcast(R"({"volume":101})", R"({"panels":["qx"]})"),
              ElementsAre(StartsWith("qx INVALID: volume: '101'")));
  EXPECT_THAT(broadcast(R"({"volume":3})", R"({"panels":["benq"]})"),
              ElementsAre(StartsWith("benq UNSUPPORTED: benq-st panels take no broadcast")));
}

}  // namespace
}  // namespace panelfleet::site
