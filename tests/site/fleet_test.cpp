#include "site/site_fixture.hpp"

namespace panelfleet::site {
namespace {

class FleetChanges : public SiteFixture {
 protected:
  FleetChanges() {
    simulate(R"([{"id":"a","profile":"iiyama-classic"},
                 {"id":"b","profile":"iiyama-classic","medium":"gateway","line":"chain"},
                 {"id":"c","profile":"iiyama-classic","line":"chain"}])");
    start();
    wait_until_online();
  }

  // What changes of the inventory have added to a panel's history.
  Lines closing_events(std::string_view panel) {
    Lines lines;
    for (const v1::Event& event : events(fmt::format(R"({{"panel":"{}"}})", panel))) {
      if (event.cause() != "inventory") continue;
      EXPECT_FALSE(event.has_value());
      lines.push_back(v1::Event::Kind_Name(event.kind()) + " " + event.name());
    }
    return lines;
  }
};

TEST_F(FleetChanges, PanelsAtOneAddressShareALineUntilTheLastGoes) {
  EXPECT_THAT(listings, ElementsAre("+a", "+b", "+c"));
  for (const size_t lines : {2, 2, 1}) {
    EXPECT_EQ(fleet->lines(), lines);
    inventory.pop_back();
    apply();
  }
  EXPECT_EQ(fleet->lines(), 0);
}

TEST_F(FleetChanges, ANewNameIsAnnouncedAndDisturbsNothing) {
  listings.clear();
  apply();
  EXPECT_THAT(listings, IsEmpty());

  commands->receive(
      parsed<v1::Command>(R"({"id":"c","target":{"panels":["a"]},"set":{"volume":7}})"), false);
  inventory[0].set_name("Lobby");
  apply();
  EXPECT_THAT(listings, ElementsAre("+a"));
  EXPECT_EQ(fleet->find("a")->info().name(), "Lobby");
  EXPECT_THAT(results_of("c"), ElementsAre("a OK"));
  EXPECT_EQ(control(R"({"panel":"a"})").connections(), 1);
}

TEST_F(FleetChanges, ANewAddressIsUsedAndTheHistoryGoesOn) {
  inventory[0].set_address(inventory[2].address());
  inventory[0].set_monitor_id(inventory[2].monitor_id());
  inventory.pop_back();
  apply();
  EXPECT_THAT(send(R"({"target":{"panels":["a"]},"set":{"volume":7}})"), ElementsAre("a OK"));
  EXPECT_THAT(sets_of("c"), ElementsAre("volume=7"));
  EXPECT_THAT(sets_of("a"), IsEmpty());
  EXPECT_THAT(closing_events("a"), IsEmpty());
}

TEST_F(FleetChanges, RemovalInterruptsACommand) {
  control(R"({"panel":"a","faults":{"silent":true}})");
  commands->receive(
      parsed<v1::Command>(R"({"id":"c","target":{"panels":["a"]},"set":{"volume":7}})"), false);
  wait_for_store();
  inventory.erase(inventory.begin());
  apply();
  EXPECT_EQ(fleet->find("a"), nullptr);
  EXPECT_EQ(listings.back(), "-a");
  EXPECT_THAT(results_of("c"), ElementsAre(StartsWith("a INTERRUPTED: the panel's row was")));
}

TEST_F(FleetChanges, RemovalClosesTheHistoryOnce) {
  inventory.pop_back();
  apply();
  EXPECT_THAT(closing_events("c"), ElementsAre("CHANGED link"));
  apply();
  start();
  EXPECT_THAT(closing_events("c"), ElementsAre("CHANGED link"));
  EXPECT_THAT(closing_events("b"), IsEmpty());
}

TEST_F(FleetChanges, APanelThatWentWhileTheAgentWasDownKeepsNothingThatLasts) {
  store->save(parsed<v1::PanelRecord>(R"({"panel":"0-gone","link":"ONLINE","alerts":["OVERHEAT"],
      "dark_since":"2020-01-01T00:00:00Z","readings":{"power":"OFF","serial_number":"S1"}})"));
  start();
  EXPECT_THAT(listings, ElementsAre("+a", "+b", "+c", "-0-gone"));
  EXPECT_THAT(closing_events("0-gone"), ElementsAre("CHANGED link", "ALERT_CLEARED OVERHEAT"));
  EXPECT_EQ(to_json(open_store().panels.at(0)),
            R"({"panel":"0-gone","readings":{"serial_number":"S1"}})");
}

}  // namespace
}  // namespace panelfleet::site
