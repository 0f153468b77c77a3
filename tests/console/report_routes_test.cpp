#include "console/report_routes.hpp"

#include <gmock/gmock.h>

#include <deque>
#include <set>

#include "console/doubles.hpp"
#include "panelfleet/v1/report.pb.h"

namespace panelfleet::console {
namespace {

using ::testing::HasSubstr;

struct ReportRoutesTest : WithFleet {
  std::vector<std::string> asked;
  std::deque<client::Answered> waiting;
  ReportRoutes routes{clock, fleet,
                      [this](const auto& site, const v1::Query& query, auto answered) {
                        asked.push_back(site + to_json(query));
                        waiting.push_back(std::move(answered));
                      }};

  ReportRoutesTest() { add_panel("hq", "a"); }

  void get(std::string_view query) {
    routes.serve_download({.parameters = http::parse_parameters(query)}, reply);
  }

  void get_history(std::string_view query) {
    routes.serve_history({.parameters = http::parse_parameters(query)}, reply);
  }

  void runs_version(const std::string& site, const std::string& version) {
    fleet.set_status(site, true);
    fleet.put(parsed<v1::Health>(fmt::format(R"({{"site":"{}","version":"{}"}})", site, version)));
  }

  void answer(Expected<v1::Answer> page) {
    const auto answered = std::move(waiting.front());
    waiting.pop_front();
    answered(std::move(page));
  }
};

TEST_F(ReportRoutesTest, EveryPageIsGatheredAndOfflineSitesAreNamed) {
  add_panel("depot", "d");
  get("report=usage");
  answer(parsed<v1::Answer>(R"({"site":"hq","usage":[{"panel":"first"}],"more":true})"));
  answer(parsed<v1::Answer>(R"({"site":"hq","usage":[{"panel":"second"}]})"));
  EXPECT_THAT(
      asked, ::testing::ElementsAre(R"(hq{"usage":{}})", R"(hq{"usage":{"after_panel":"first"}})"));
  EXPECT_THAT(reply->response->body, ::testing::AllOf(HasSubstr("first"), HasSubstr("second")));
  EXPECT_EQ(reply->response->headers["Panelfleet-Missing-Sites"], "depot");
}

TEST_F(ReportRoutesTest, AFailedPageGivesNoHalfFile) {
  get("report=history");
  answer(parsed<v1::Answer>(R"({"events":[{"seq":"1"}],"more":true})"));
  answer(fail("no answer"));
  EXPECT_EQ(reply->response->status, http::Status::bad_gateway);
  EXPECT_EQ(reply->response->body, "No report from site hq: no answer\n");
}

TEST_F(ReportRoutesTest, RowsAreLimited) {
  v1::Answer page;
  page.set_more(true);
  for (int i = 0; i < 1000; ++i) page.add_events()->set_seq(i + 1);
  get("report=history");
  while (!waiting.empty()) answer(page);
  EXPECT_THAT(reply->response->body, HasSubstr("limit for a download is 50000 rows"));
}

TEST_F(ReportRoutesTest, OnlySoManyRunAtOnce) {
  for (int i = 0; i < ReportRoutes::max_at_once; ++i) get("report=usage");
  EXPECT_FALSE(reply->response);
  get("report=usage");
  EXPECT_EQ(reply->response->status, http::Status::service_unavailable);
  answer(v1::Answer());
  get("report=usage");
  EXPECT_EQ(waiting.size(), ReportRoutes::max_at_once);
}

TEST_F(ReportRoutesTest, AFileIsNamedAfterItsPeriodInTheReadersZone) {
  get("report=usage&period=last-month&timezone=Europe/Berlin&decimal=comma");
  answer(parsed<v1::Answer>(R"({"site":"hq","usage":[{"panel":"a","hours_on":1.5}]})"));
  EXPECT_THAT(asked.at(0),
              HasSubstr(R"("from":"2026-11-30T23:00:00Z","to":"2026-12-31T23:00:00Z")"));
  EXPECT_THAT(reply->response->headers["Content-Disposition"],
              HasSubstr("panelfleet-usage-2026-12.csv"));
  EXPECT_THAT(reply->response->body, HasSubstr("hq;a;1,5;"));
}

TEST_F(ReportRoutesTest, AnOldAgentIsAskedNothingNewAndItsRowsAreFilteredHere) {
  runs_version("hq", "0.1.0");
  get_history("user=anna");
  answer(parsed<v1::Answer>(R"({"site":"hq","events":[{"seq":9,"user":"bob"}],"more":true})"));
  answer(parsed<v1::Answer>(R"({"site":"hq","events":[{"seq":8,"user":"anna"},{"seq":7}]})"));
  EXPECT_THAT(asked,
              ::testing::ElementsAre(R"(hq{"events":{"newest_first":true}})",
                                     R"(hq{"events":{"before_seq":"9","newest_first":true}})"));
  EXPECT_EQ(reply->response->body, R"({"events":[{"site":"hq","seq":"8","user":"anna"}]})");

  runs_version("hq", "0.2.0");
  get_history("user=anna");
  EXPECT_THAT(asked.back(), HasSubstr(R"("user":"anna")"));
}

TEST_F(ReportRoutesTest, TheHistoryOfManySitesIsPagedToItsEndNewestFirst) {
  runs_version("hq", "0.2.0");
  runs_version("depot", "0.2.0");
  // Each site has 150 events: one every 2 s at the depot, and one every 7 s at hq.
  ReportRoutes live(
      clock, fleet, [](const auto& site, const v1::Query& query, const auto& answered) {
        const uint64_t before = query.events().before_seq();
        v1::Answer page;
        page.set_site(site);
        for (int seq = before > 0 ? static_cast<int>(before) - 1 : 150; seq > 0 && !page.more();
             --seq) {
          v1::Event& event = *page.add_events();
          event.set_seq(seq);
          event.mutable_at()->set_seconds(int64_t{seq} * (site == "hq" ? 7 : 2));
          page.set_more(seq > 1 && std::cmp_equal(page.events_size(), query.events().limit()));
        }
        answered(page);
      });
  std::vector<int64_t> times;
  std::set<std::pair<std::string, uint64_t>> seen;
  v1::HistoryPage page;
  do {
    live.serve_history({.parameters = {{"before", page.next()}}}, reply);
    page = parsed<v1::HistoryPage>(reply->response->body);
    for (const v1::Event& event : page.events()) {
      times.push_back(event.at().seconds());
      seen.emplace(event.site(), event.seq());
    }
  } while (!page.next().empty());
  EXPECT_EQ(times.size(), 300);
  EXPECT_EQ(seen.size(), 300);
  EXPECT_TRUE(std::ranges::is_sorted(times, std::greater()));
}

TEST_F(ReportRoutesTest, BadInputIsNamed) {
  get("report=usage&from=monday");
  EXPECT_THAT(reply->response->body, HasSubstr("`from` is"));
  get("report=on-air&period=soon");
  EXPECT_THAT(reply->response->body, HasSubstr("not a period"));
  get("report=history&kind=gossip");
  EXPECT_THAT(reply->response->body, HasSubstr("not a kind of event"));
  get_history("before=hq");
  EXPECT_THAT(reply->response->body, HasSubstr("not the `next`"));
  get("report=gossip");
  EXPECT_THAT(reply->response->body, HasSubstr("assets, usage or history"));
  get("report=assets&site=moon");
  EXPECT_EQ(reply->response->status, http::Status::not_found);
}

}  // namespace
}  // namespace panelfleet::console
