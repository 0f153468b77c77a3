#include "console/metrics.hpp"

#include <gmock/gmock.h>

#include "console/doubles.hpp"

namespace panelfleet::console {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

using MetricsTest = WithFleet;

TEST_F(MetricsTest, ReadingsAreInBaseUnits) {
  add_panel("hq", "a", R"({"link":"ONLINE","power":"ON","operating_hours":2,
                           "temperatures_c":[41,-3],"alerts":["OVERHEAT"]})");
  for (const char* line : {
           R"(panelfleet_panel_power_on{site="hq",panel="a"} 1)",
           R"(panelfleet_panel_operating_seconds_total{site="hq",panel="a"} 7200)",
           R"(panelfleet_panel_temperature_celsius{site="hq",panel="a",sensor="2"} -3)",
           R"(panelfleet_panel_alert{site="hq",panel="a",alert="OVERHEAT"} 1)",
       }) {
    EXPECT_THAT(metrics(fleet), HasSubstr(line));
  }
}

TEST_F(MetricsTest, WhatIsUnknownHasNoSample) {
  add_panel("hq", "silent", R"({"link":"OFFLINE","temperatures_c":[41]})");
  add_panel("hq", "new", R"({"power":"ON","power_assumed":true})");
  const std::string text = metrics(fleet);
  EXPECT_THAT(text, HasSubstr(R"(panelfleet_panel_up{site="hq",panel="silent"} 0)"));
  EXPECT_THAT(text, Not(HasSubstr(R"(panelfleet_panel_up{site="hq",panel="new"})")));
  EXPECT_THAT(text, Not(HasSubstr("power_on")));
  EXPECT_THAT(text, Not(HasSubstr("temperature")));
}

TEST_F(MetricsTest, WhatIsStaleHasNoSample) {
  add_panel("hq", "a", R"({"link":"ONLINE","power":"ON"})");
  fleet.set_status("hq", false);
  EXPECT_THAT(metrics(fleet), HasSubstr(R"(panelfleet_agent_up{site="hq"} 0)"));
  EXPECT_THAT(metrics(fleet), Not(HasSubstr("panelfleet_panel_")));

  fleet.set_status("hq", true);
  fleet.set_broker_fault("connection refused");
  EXPECT_THAT(metrics(fleet), ::testing::EndsWith("panelfleet_broker_connected{} 0\n"));
}

TEST_F(MetricsTest, TextCannotLeaveItsLabel) {
  fleet.put(parsed<v1::Panel>(R"({"site":"hq","id":"a","name":"x\"} 1\nup \\"})"));
  EXPECT_THAT(metrics(fleet), HasSubstr(R"(name="x\"} 1\nup \\"} 1)"));
}

}  // namespace
}  // namespace panelfleet::console
