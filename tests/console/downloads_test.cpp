#include "console/downloads.hpp"

#include <gmock/gmock.h>

#include <deque>

#include "console/doubles.hpp"

namespace panelfleet::console {
namespace {

using ::testing::HasSubstr;

struct DownloadsTest : WithFleet {
  std::vector<std::string> asked;
  std::deque<client::Answered> waiting;
  Downloads downloads{fleet, [this](const auto& site, const v1::Query& query, auto answered) {
                        asked.push_back(site + to_json(query));
                        waiting.push_back(std::move(answered));
                      }};

  DownloadsTest() { add_panel("hq", "a"); }

  void get(std::string_view query) {
    downloads.serve({.parameters = http::parse_parameters(query)}, reply);
  }

  void answer(Expected<v1::Answer> page) {
    const auto answered = std::move(waiting.front());
    waiting.pop_front();
    answered(std::move(page));
  }
};

TEST_F(DownloadsTest, EveryPageIsGatheredAndOfflineSitesAreNamed) {
  add_panel("depot", "d");
  get("report=usage");
  answer(message<v1::Answer>(R"({"site":"hq","usage":[{"panel":"first"}],"more":true})"));
  answer(message<v1::Answer>(R"({"site":"hq","usage":[{"panel":"second"}]})"));
  EXPECT_THAT(
      asked, ::testing::ElementsAre(R"(hq{"usage":{}})", R"(hq{"usage":{"after_panel":"first"}})"));
  EXPECT_THAT(reply->response->body, ::testing::AllOf(HasSubstr("first"), HasSubstr("second")));
  EXPECT_EQ(reply->response->headers["Panelfleet-Missing-Sites"], "depot");
}

TEST_F(DownloadsTest, AFailedPageGivesNoHalfFile) {
  get("report=history");
  answer(message<v1::Answer>(R"({"events":[{"seq":"1"}],"more":true})"));
  answer(fail("no answer"));
  EXPECT_EQ(reply->response->status, http::Status::bad_gateway);
  EXPECT_EQ(reply->response->body, "No report from site hq: no answer\n");
}

TEST_F(DownloadsTest, RowsAreLimited) {
  v1::Answer page;
  page.set_more(true);
  for (int i = 0; i < 1000; ++i) page.add_events()->set_seq(i + 1);
  get("report=history");
  while (!waiting.empty()) answer(page);
  EXPECT_THAT(reply->response->body, HasSubstr("limit for a download is 50000 rows"));
}

TEST_F(DownloadsTest, OnlySoManyRunAtOnce) {
  for (int i = 0; i < Downloads::max_at_once; ++i) get("report=usage");
  EXPECT_FALSE(reply->response);
  get("report=usage");
  EXPECT_EQ(reply->response->status, http::Status::service_unavailable);
  answer(v1::Answer());
  get("report=usage");
  EXPECT_EQ(waiting.size(), Downloads::max_at_once);
}

TEST_F(DownloadsTest, BadInputIsNamed) {
  get("report=usage&from=monday");
  EXPECT_THAT(reply->response->body, HasSubstr("`from` is"));
  get("report=gossip");
  EXPECT_THAT(reply->response->body, HasSubstr("assets, usage or history"));
  get("report=assets&site=moon");
  EXPECT_EQ(reply->response->status, http::Status::not_found);
}

}  // namespace
}  // namespace panelfleet::console
