#include "core/json.hpp"
#include "storage/fixture.hpp"

namespace panelfleet::storage {
namespace {

using v1::WantedChange;

class WantedTime : public StoreFixture {
 protected:
  WantedTime() { open(); }

  void want(WantedChange::Power power, Duration lasting = {}) {
    WantedChange change;
    change.set_panel("a");
    *change.mutable_at() = to_timestamp(now());
    change.set_power(power);
    store->append(change);
    pass(lasting);
  }

  void alert(v1::Event::Kind kind, Duration lasting) {
    v1::Event event = changed("a", "NO_SIGNAL", "", now());
    event.set_kind(kind);
    store->append(event);
    pass(lasting);
  }

  std::string wanted(std::string_view period = "") {
    return to_json(ask(fmt::format(R"({{"usage":{{{}}}}})", period)).usage().at(0).wanted());
  }
};

TEST_F(WantedTime, IsSortedByWhatThePanelDid) {
  happens("link", "ONLINE");
  happens("power", "ON", 1h);
  want(WantedChange::ON, 2h);
  alert(v1::Event::ALERT_RAISED, 3h);
  alert(v1::Event::ALERT_CLEARED, 0h);
  happens("power", "OFF", 4h);
  happens("link", "OFFLINE", 5h);
  happens("link", "ONLINE", 6h);
  want(WantedChange::OFF, 1h);
  happens("power", "OFF", 7h);
  want(WantedChange::NONE, 8h);
  const std::string all = R"({"wanted_on":20,"on_air":2,"no_signal":3,"dark":4,"unreachable":5,)"
                          R"("unknown":6,"saved":7,"unrecorded":1})";
  EXPECT_EQ(wanted(), all);
  EXPECT_EQ(wanted(R"("from":"2027-01-04T02:00:00Z","to":"2027-01-04T04:00:00Z")"),
            R"({"wanted_on":2,"on_air":1,"no_signal":1})");
}

TEST_F(WantedTime, EndsNowAndIsCutIntoParts) {
  happens("link", "ONLINE");
  happens("power", "ON");
  want(WantedChange::ON, 3h);
  const v1::Answer answer =
      ask(R"({"usage":{"to":"2027-02-01T00:00:00Z","splits":["2027-01-04T01:00:00Z"]}})");
  ASSERT_EQ(answer.parts_size(), 2);
  EXPECT_EQ(to_json(answer.parts(0)), R"({"wanted_on":1,"on_air":1})");
  EXPECT_EQ(to_json(answer.parts(1)), R"({"wanted_on":2,"on_air":2})");
  EXPECT_THAT(
      ask(R"({"usage":{"splits":["2027-01-05T00:00:00Z","2027-01-04T00:00:00Z"]}})").error(),
      HasSubstr("rising order"));
}

TEST_F(WantedTime, IsNoEventAndIsNotStoredTwice) {
  want(WantedChange::NONE, 1h);
  want(WantedChange::NONE, 1h);
  EXPECT_EQ(stored("SELECT count(*) FROM wanted"), 1);
  EXPECT_EQ(stored("SELECT count(*) FROM events"), 0);
}

TEST_F(WantedTime, PruningKeepsWhatStillHolds) {
  happens("link", "ONLINE");
  happens("power", "ON");
  want(WantedChange::OFF, 1h);
  want(WantedChange::ON);
  alert(v1::Event::ALERT_RAISED, 1h);
  run_without_compacting(10 * day);
  keep = 2 * day;
  compact();
  EXPECT_EQ(stored("SELECT count(*) FROM wanted"), 1);
  EXPECT_EQ(stored("SELECT count(*) FROM changes"), 0);
  EXPECT_EQ(wanted(R"("from":"2027-01-13T00:00:00Z","to":"2027-01-14T00:00:00Z")"),
            R"({"wanted_on":24,"no_signal":24})");
  EXPECT_EQ(wanted(R"("from":"2027-01-04T00:00:00Z","to":"2027-01-04T01:00:00Z")"),
            R"({"unrecorded":1})");
}

}  // namespace
}  // namespace panelfleet::storage
