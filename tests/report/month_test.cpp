// A month worked out by hand, against the real controller, panel logic, database and report.
#include <fstream>

#include "control/shop.hpp"
#include "report/reports.hpp"
#include "storage/queries.hpp"
#include "storage/schema.hpp"
#include "storage/write_connection.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::report {
namespace {

using control::Screen;
using control::utc;

class March : public control::Shop, public ::testing::Test {
 public:
  March() : Shop(1h) {}

  void on_event(v1::Event event) override { batch.add(std::move(event)); }

  // Runs the agent up to a time in UTC.
  void until(const std::string& day_and_time) { run_to(("2027-" + day_and_time).c_str()); }

  v1::Report report(const Screen& screen, std::string_view period_name) {
    std::ofstream(folder / "site.db").close();
    storage::WriteConnection connection(folder / "site.db", "epoch");
    storage::migrate(connection.database(), 0);
    for (const v1::WantedChange& change : screen.wanted) batch.add(change);
    connection.write(batch, runs);

    const LocalPeriod period = named_period(period_name, "Europe/Berlin", clock.wall()).value();
    Records records{.pages = {storage::answer(connection.database(),
                                              {.query = on_air_query(period), .runs = runs})}};
    records.panels[{"", screen.row.id()}].set_watts(100);
    return on_air(records, period, {.price = 0.3});
  }

  testing::TemporaryFolder folder;
  storage::WriteBatch batch;
  std::vector<storage::Interval> runs;
};

// Berlin is an hour ahead of UTC until 02:00 on Sunday the 28th, so the month has 743 hours.
//
//   Wanted on   23 weekdays less 2 holidays, 12 h each                  252
//               4 Saturday nights of 8 h, one of them an hour short      31
//               a hold on until 23:00, and a hold off over lunch      +3 -2   = 284
//   Of that     the agent is down from 18:00 to 10:00        unknown      4
//               the panel's cable is out                     unreachable  3
//               someone switches it off at 14:00             dark         6
//               its player fails                             no signal    1   on air 270
//   Saved       743 - 284 wanted off, less the 12 that no agent saw     447
TEST_F(March, EqualsTheReport) {
  context.poll = {.status = 20s, .health = 6h, .settings = 24h};
  Screen& lobby = add("lobby", {.boot = 0s});
  begin_at("2027-02-28 12:00", R"("timezone":"Europe/Berlin",
      "windows":[{"days":["mon-fri"],"on_at":"8:00","off_at":"20:00"},
                 {"days":["sat"],"on_at":"22:00","off_at":"6:00"}],
      "exceptions":[{"first":"2027-03-26"},{"first":"2027-03-29"}])");

  until("03-10 18:00");
  command(lobby, control::power_on, "2027-03-10 22:00");
  until("03-11 11:00");
  command(lobby, control::power_off, "2027-03-11 13:00");
  until("03-16 17:00");
  stop();
  runs.push_back({.from = testing::FakeClock::monday, .to = clock.wall()});
  until("03-17 09:00");
  start();
  until("03-18 08:00");
  lobby.wire.chain.plug(false);
  until("03-18 11:00");
  lobby.wire.chain.plug(true);
  until("03-22 13:00");
  lobby.by_hand("power", "off");
  until("03-23 09:00");
  lobby.by_hand("signal", "false");
  until("03-23 10:00");
  lobby.by_hand("signal", "true");
  // Today's schedule has no say about the past.
  until("04-01 00:00");
  put(R"("windows":[{"on_at":"0:00","off_at":"1:00"}])");
  until("04-01 02:00");
  runs.push_back({.from = utc("2027-03-17 09:00"), .to = clock.wall()});

  const v1::Report made = report(lobby, "last-month");
  const v1::Report::Row& total = made.total();
  // A poll finds each change up to 20 s late, and a lost cable after a few more.
  constexpr double polls = 0.04;
  EXPECT_EQ(made.title(), "March 2027");
  EXPECT_NEAR(total.hours().wanted_on(), 284, 0.001);
  EXPECT_NEAR(total.hours().on_air(), 270, polls);
  EXPECT_NEAR(total.hours().unknown(), 4, polls);
  EXPECT_NEAR(total.hours().unreachable(), 3, polls);
  EXPECT_NEAR(total.hours().dark(), 6, polls);
  EXPECT_NEAR(total.hours().no_signal(), 1, polls);
  EXPECT_NEAR(total.hours().saved(), 447, polls);
  EXPECT_EQ(total.hours().unrecorded(), 0);
  EXPECT_EQ(fmt::format("{:.1f}% {:.1f} kWh {:.1f} kWh {:.2f} {:.2f}", 100 * total.on_air(),
                        total.used_kwh(), total.saved_kwh(), total.used_cost(), total.saved_cost()),
            "95.1% 27.1 kWh 44.7 kWh 8.13 13.41");
  EXPECT_THAT(made.notes(), ::testing::IsEmpty());

  std::vector<long> wanted_by_day;
  for (const auto& day : made.chart())
    wanted_by_day.push_back(std::lround(day.hours().wanted_on()));
  EXPECT_EQ(fmt::to_string(fmt::join(wanted_by_day, " ")),
            "12 12 12 12 12 2 6 12 12 15 10 12 2 6 12 12 12 12 12 2 6 12 12 12 12 0 2 5 0 12 12");
}

}  // namespace
}  // namespace panelfleet::report
