#include "report/reports.hpp"

#include <gmock/gmock.h>

#include "core/json.hpp"
#include "support/parsed.hpp"

namespace panelfleet::report {
namespace {

using testing::parsed;

std::string csv_of(const Cell& cell) {
  const std::string csv = to_csv({.columns = {"x"}, .rows = {{cell}}});
  return csv.substr(3, csv.size() - 5);
}

std::string body_of(const Sheet& sheet) {
  const std::string csv = to_csv(sheet);
  return csv.substr(csv.find('\n') + 1);
}

TEST(Csv, TextIsNeverAFormula) {
  EXPECT_EQ(csv_of("=1+1"), "'=1+1");
  EXPECT_EQ(csv_of("+49 30"), "'+49 30");
  EXPECT_EQ(csv_of("-2+3"), "'-2+3");
  EXPECT_EQ(csv_of(" @SUM(A1)"), "' @SUM(A1)");
  EXPECT_EQ(csv_of("＝1"), "'＝1");
  EXPECT_EQ(csv_of("\t=1"), "\"'\t'=1\"");
  EXPECT_EQ(csv_of("a;=1"), "\"a;'=1\"");
  EXPECT_EQ(csv_of("a\n=1"), "\"a\n'=1\"");
}

TEST(Csv, AllElseStaysAsItIs) {
  EXPECT_EQ(csv_of(-8.0), "-8");
  EXPECT_EQ(csv_of(1786.25), "1786.25");
  EXPECT_EQ(csv_of(Cell()), "");
  EXPECT_EQ(csv_of("lobby-1 a=b"), "lobby-1 a=b");
  EXPECT_EQ(csv_of("two\r\nlines"), "\"two\r\nlines\"");
  EXPECT_EQ(csv_of(R"(55" Café, left)"), R"("55"" Café, left")");
}

TEST(Csv, DecimalCommasGoWithSemicolonsAndLeaveTextAlone) {
  const Sheet sheet{.columns = {"kwh", "=shop", "model"}, .rows = {{-1786.25, "a;b,=1", "V1.5"}}};
  EXPECT_EQ(to_csv(sheet, DecimalMark::comma), "kwh;'=shop;model\r\n-1786,25;\"a;b,'=1\";V1.5\r\n");
}

TEST(Assets, LabelsFollowTheReleasedColumnsAndNeverTakeTheirNames) {
  const std::vector<Asset> panels{
      {.panel = parsed<v1::Panel>(R"({"id":"a","labels":{"model":"old","shop":"Bremen"}})")},
      {.panel = parsed<v1::Panel>(R"({"id":"b","watts":85.5,"labels":{"watts":"85,5 W"}})")}};
  const std::string csv = to_csv(assets(panels));
  EXPECT_THAT(csv, ::testing::HasSubstr("link,seen_at,label_model,shop,watts\r\n"));
  EXPECT_THAT(csv, ::testing::HasSubstr(",old,Bremen,\r\n"));
  EXPECT_THAT(csv, ::testing::EndsWith(",,85.5\r\n"));
}

TEST(History, AnEditTellsWhatChanged) {
  const auto edit = parsed<v1::Event>(R"({"kind":"COMMAND","name":"put_schedule","value":"hours",
      "outcome":"OK","changes":["added sat","stagger 2s"]})");
  EXPECT_EQ(describe(edit), "put_schedule hours: OK (added sat; stagger 2s)");
  EXPECT_THAT(body_of(history(std::vector{edit}, {})),
              ::testing::HasSubstr("added sat; stagger 2s"));
}

TEST(JsonLines, LeaveOutWhatIsUnknown) {
  const Sheet sheet{.columns = {"a", "b", "c"}, .rows = {{"=\"x\"", Cell(), -1.5}}};
  EXPECT_EQ(to_json_lines(sheet), "{\"a\":\"=\\\"x\\\"\",\"c\":-1.5}\n");
}

TEST(Assets, AnUnknownReadingIsEmptyAndAnOfflineSiteIsStale) {
  const auto panel = parsed<v1::Panel>(
      R"({"site":"hq","id":"a","profile":"benq-st","address":"h:1","monitor_id":1,"tags":["x","y"]})");
  const auto state = parsed<v1::PanelState>(
      R"({"link":"ONLINE","model":"ST","serial_number":"S1","firmware":"V1","operating_hours":0})");
  const std::vector<Asset> panels{{.panel = panel},
                                  {.panel = panel, .state = state, .stale = true}};
  EXPECT_EQ(body_of(assets(panels)),
            "hq,a,,benq-st,,,,,h:1,1,,x y,,\r\n"
            "hq,a,,benq-st,ST,S1,V1,0,h:1,1,,x y,STALE,\r\n");
}

TEST(Usage, HasEachPanelOnce) {
  const auto page = parsed<v1::Answer>(R"({"site":"hq","usage":[{"panel":"a","hours_on":1.23456,
      "hours_off":0,"hours_offline":0,"hours_unknown":2,"peak_temperature_c":-3}]})");
  EXPECT_EQ(body_of(usage({.pages = {page, page}})), "hq,a,1.235,0,0,2,,-3,,,\r\n");
}

TEST(History, MergesSitesByTimeAndKeepsEachInSequence) {
  const std::vector pages{
      parsed<v1::Answer>(R"({"site":"a","events":[{"seq":3,"at":"2027-01-04T09:00:00Z"},
          {"seq":2,"at":"2001-01-01T00:00:00Z"},{"seq":1,"at":"2027-01-04T07:00:00Z"}]})"),
      parsed<v1::Answer>(R"({"site":"b","events":[{"seq":9,"at":"2027-01-04T08:00:00Z"}]})"),
      parsed<v1::Answer>(R"({"site":"b","events":[{"seq":9,"at":"2027-01-04T08:00:00Z"}]})")};
  std::vector<uint64_t> order;
  for (const v1::Event& event : events_in_order(pages)) order.push_back(event.seq());
  EXPECT_THAT(order, ::testing::ElementsAre(1, 2, 9, 3));
}

TEST(History, ANegativeValueIsANumber) {
  const auto page = parsed<v1::Answer>(R"({"site":"hq","events":[{"seq":1,"panel":"a",
      "at":"2027-01-04T07:00:00Z","kind":"CHANGED","name":"bass","value":-8,"previous":0}]})");
  EXPECT_EQ(body_of(history(events_in_order(std::vector{page}), {})),
            "2027-01-04T07:00:00Z,hq,a,1,CHANGED,bass,-8,0,,,,,,\r\n");
  EXPECT_EQ(describe(page.events(0)), "bass: 0 -> -8");
}

TEST(Paging, GoesOnFromTheLastRow) {
  const auto next = [](std::string_view query, std::string_view answer) {
    const auto following = next_page(parsed<v1::Query>(query), parsed<v1::Answer>(answer));
    return following ? to_json(*following) : "none";
  };
  constexpr std::string_view events = R"({"events":[{"seq":4},{"seq":5}],"more":true})";
  EXPECT_EQ(next(R"({"events":{}})", events), R"({"events":{"after_seq":"5"}})");
  EXPECT_EQ(next(R"({"events":{"newest_first":true}})", events),
            R"({"events":{"before_seq":"5","newest_first":true}})");
  EXPECT_EQ(next(R"({"usage":{}})", R"({"usage":[{"panel":"a"}],"more":true})"),
            R"({"usage":{"after_panel":"a"}})");
  EXPECT_EQ(next(R"({"samples":{}})", R"({"samples":[{"at":"2027-01-04T07:00:00Z"}],"more":true})"),
            R"({"samples":{"from":"2027-01-04T07:00:00.001Z"}})");
  EXPECT_EQ(next(R"({"events":{}})", R"({"events":[{"seq":4}],"more":false})"), "none");
  EXPECT_EQ(next(R"({"events":{}})", R"({"more":true})"), "none");
}

}  // namespace
}  // namespace panelfleet::report
