#include "control/shop.hpp"

namespace panelfleet::control {
namespace {

class WantedHistory : public Lobby {
 protected:
  // What the journal has heard since the last call, by the minute.
  Lines heard() {
    Lines lines;
    for (const v1::WantedChange& change : std::exchange(lobby.wanted, {})) {
      lines.push_back(when(std::chrono::floor<std::chrono::minutes>(to_wall_time(change.at()))) +
                      " " + v1::WantedChange::Power_Name(change.power()));
    }
    return lines;
  }

  void begin(const char* time, const std::string& fields) {
    begin_at(time, fields);
    heard();
  }
};

TEST_F(WantedHistory, HearsEachChangeOnce) {
  EXPECT_THAT(heard(), ElementsAre("04 00:00 NONE"));
  begin_at("04 07:00", office);
  jump_to("04 08:00");
  restart_at("04 09:00");
  put(office_with(R"("stagger":"2s")"));
  jump_to("04 18:30");
  EXPECT_THAT(heard(), ElementsAre("04 07:00 OFF", "04 08:00 ON", "04 18:30 OFF"));
}

TEST_F(WantedHistory, AnOutageIsFilledInFromTheEndOfAHold) {
  begin("04 09:00", office);
  command(lobby, power_off, "05 12:00");
  restart_at("06 10:00");
  EXPECT_THAT(heard(), ElementsAre("04 09:00 OFF", "05 12:00 ON", "05 18:30 OFF", "06 08:00 ON"));
}

TEST_F(WantedHistory, AnOutageOfWeeksIsFilledInAndOneOfYearsIsNot) {
  begin("04 09:00", office);
  restart_at("25 09:00");
  EXPECT_EQ(heard().size(), 30);
  restart_at("2030-01-07 09:00");
  EXPECT_THAT(heard(), ElementsAre("25 18:30 POWER_UNSPECIFIED", "2030-01-07 09:00 ON"));
}

TEST_F(WantedHistory, NothingIsWantedInMaintenanceOrOfARetiredPanel) {
  begin("04 09:00", office);
  controller->find("lobby")->begin_maintenance(
      parsed<v1::PanelState::Maintenance>(R"({"until":"2027-01-04T09:30:00Z"})"));
  restart_at("04 10:00");
  controller->remove_panel("lobby");
  controller->retire_panel("lobby");
  controller->retire_panel("lobby");
  restart_at("06 10:00");
  EXPECT_THAT(heard(), ElementsAre("04 09:00 NONE", "04 09:30 ON", "04 10:00 NONE", "06 10:00 ON"));
}

TEST_F(WantedHistory, ALoneOnCountsUntilTheNextSwitch) {
  begin("04 07:00", R"("windows":[{"on_at":"8:00"},{"off_at":"18:00"}])");
  jump_to("04 08:00");
  jump_to("04 12:00");
  restart_at("04 13:00");
  jump_to("04 18:00");
  EXPECT_THAT(heard(), ElementsAre("04 08:00 ON", "04 18:00 OFF"));
}

}  // namespace
}  // namespace panelfleet::control
