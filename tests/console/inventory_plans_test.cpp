#include "console/inventory_plans.hpp"

#include <gmock/gmock.h>

namespace panelfleet::console {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<std::string> hosts_searched(std::string_view ranges) {
  std::vector<std::string> hosts;
  const v1::SearchSteps plan = search_steps(ranges).value();
  for (const auto& step : plan.steps()) {
    hosts.insert(hosts.end(), step.addresses().begin(), step.addresses().end());
  }
  return hosts;
}

TEST(SearchSteps, CoverASubnetInSmallSteps) {
  const v1::SearchSteps plan = search_steps("192.0.2.0/24").value();
  ASSERT_EQ(plan.steps_size(), 16);
  EXPECT_EQ(plan.steps(0).addresses(0), "192.0.2.1");
  EXPECT_EQ(plan.steps(0).addresses_size(), 16);
  ASSERT_EQ(plan.steps(15).addresses_size(), 14);
  EXPECT_EQ(plan.steps(15).addresses(13), "192.0.2.254");
}

TEST(SearchSteps, ReadRangesAsPeopleWriteThem) {
  EXPECT_THAT(hosts_searched("192.0.2.9-10"), ElementsAre("192.0.2.9", "192.0.2.10"));
  EXPECT_THAT(hosts_searched("192.0.2.255 - 192.0.3.0:4660"),
              ElementsAre("192.0.2.255:4660", "192.0.3.0:4660"));
  EXPECT_THAT(hosts_searched("192.0.2.1-2, 192.0.2.2; lobby-1.example, /dev/ttyUSB0"),
              ElementsAre("192.0.2.1", "192.0.2.2", "lobby-1.example", "/dev/ttyUSB0"));
  EXPECT_THAT(hosts_searched("255.255.255.255-255"), ElementsAre("255.255.255.255"));
}

TEST(SearchSteps, NameWhatIsWrongWithARange) {
  EXPECT_THAT(search_steps(" ").error(), HasSubstr("give the addresses"));
  EXPECT_THAT(search_steps("192.0.2.50-10").error(), HasSubstr("goes upward"));
  EXPECT_THAT(search_steps("192.0.2.1-300").error(), HasSubstr("goes upward"));
  EXPECT_THAT(search_steps("10.0.0.0/8").error(), HasSubstr("from /20 to /32"));
  EXPECT_THAT(search_steps("10.0.0.0-10.1.0.0").error(), HasSubstr("at most 4096"));
  EXPECT_THAT(search_steps("10.0.0.0/20, 10.1.0.0/20").error(), HasSubstr("in parts"));
}

}  // namespace
}  // namespace panelfleet::console
