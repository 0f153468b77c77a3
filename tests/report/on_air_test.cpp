#include "report/on_air.hpp"

#include <gmock/gmock.h>

#include "report/reports.hpp"
#include "support/parsed.hpp"

namespace panelfleet::report {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::parsed;

class OnAir : public ::testing::Test {
 protected:
  OnAir() {
    add(R"({"id":"good","tags":["x","y"],"watts":200,"labels":{"shop":"Bremen"}})",
        R"({"hours_on":300,"wanted":{"wanted_on":300,"on_air":300,"saved":400}})");
    add(R"({"id":"dark","name":"Window","tags":["x"],"labels":{"shop":"bremen"}})",
        R"({"hours_off":700,"wanted":{"wanted_on":100,"dark":100,"saved":600}})");
    add(R"({"id":"unseen"})",
        R"({"hours_on":1,"wanted":{"wanted_on":100,"on_air":1,"unknown":99}})");
  }

  void add(std::string_view panel_json, std::string_view usage_json,
           const std::string& site = "hq") {
    auto panel = parsed<v1::Panel>(panel_json);
    panel.set_site(site);
    v1::Answer& page = records.pages.emplace_back();
    page.set_site(site);
    *page.add_usage() = parsed<v1::Usage>(usage_json);
    page.mutable_usage(0)->set_panel(panel.id());
    records.panels[{site, panel.id()}] = panel;
  }

  v1::Report made(std::string_view by = "", std::string_view watts = "",
                  std::string_view price = "") {
    return on_air(records, {.to = WallTime(700h)}, read_on_air_options(by, watts, price).value());
  }

  static std::vector<std::string> scores(const auto& rows) {
    std::vector<std::string> lines;
    for (const v1::Report::Row& row : rows) {
      lines.push_back(fmt::format("{} {} {}", row.name(), row.panels(),
                                  row.has_on_air() ? fmt::to_string(row.on_air()) : "-"));
    }
    return lines;
  }

  Records records;
};

TEST_F(OnAir, NeitherDarkNorUnknownTimeIsGood) {
  EXPECT_THAT(scores(made().worst()), ElementsAre("Window 1 0", "unseen 1 0.01"));
  EXPECT_EQ(made().total().on_air(), 0.602);
  EXPECT_EQ(made().total().missed(), 0.2);
  EXPECT_EQ(made().total().unknown(), 0.198);
}

TEST_F(OnAir, GroupsWeighPanelsByTheirWantedHours) {
  EXPECT_THAT(scores(made("label:Shop").rows()), ElementsAre("bremen 2 0.75", " 1 0.01"));
  EXPECT_THAT(scores(made("tag").rows()), ElementsAre("x 2 0.75", "y 1 1", " 1 0.01"));
  EXPECT_EQ(made("tag").total().panels(), 3);
  EXPECT_THAT(scores(made("site").rows()), ElementsAre("hq 3 0.602"));
  EXPECT_THAT(scores(made("fleet").rows()), ElementsAre("fleet 3 0.602"));
}

TEST_F(OnAir, EnergyNeedsWatts) {
  EXPECT_EQ(made().total().used_kwh(), 60);
  EXPECT_FALSE(made().total().has_used_cost());
  EXPECT_THAT(made().notes(), ElementsAre(HasSubstr("2 of 3 panels")));
  const v1::Report priced = made("", "100", "0,5");
  EXPECT_DOUBLE_EQ(priced.total().used_kwh(), 60.1);
  EXPECT_DOUBLE_EQ(priced.total().saved_cost(), 70);
  EXPECT_THAT(priced.notes(), ::testing::IsEmpty());
}

TEST_F(OnAir, WhatWasNotRecordedIsSaidAndNotScored) {
  records = {.offline = {{"depot", "it is offline"}}};
  add(R"({"id":"a"})", R"({"hours_on":700})", "old");
  const v1::Report report = made("", "100");
  EXPECT_FALSE(report.total().has_on_air());
  EXPECT_FALSE(report.total().has_saved_kwh());
  EXPECT_EQ(report.total().used_kwh(), 70);
  EXPECT_THAT(report.notes(),
              ElementsAre(HasSubstr("depot are missing"), HasSubstr("old needs an upgrade"),
                          HasSubstr("700.0 hours"), HasSubstr("No score")));
}

TEST_F(OnAir, ARemovedPanelIsListedOnlyWhileItPlayedAPart) {
  add(R"({"id":"long-gone"})", R"({"hours_unknown":700,"wanted":{}})");
  records.panels.clear();
  EXPECT_THAT(scores(made().rows()), ElementsAre("dark 1 0", "good 1 1", "unseen 1 0.01"));
}

TEST(OnAirOptions, BadOnesAreNamed) {
  EXPECT_THAT(read_on_air_options("shop", "", "").error(), HasSubstr("label:shop"));
  for (const char* bad : {"0", "-1", "nan", "inf", "12 W"}) {
    EXPECT_THAT(read_on_air_options("", bad, "").error(), HasSubstr("not a draw in watts"));
    EXPECT_THAT(read_on_air_options("", "", bad).error(), HasSubstr("not the price"));
  }
}

}  // namespace
}  // namespace panelfleet::report
