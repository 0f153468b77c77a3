#include <gmock/gmock.h>

#include "probe/targets.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::probe {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Two of one port and four of another.
const Profiles& six_profiles() {
  static const profiles::Catalog catalog = profiles::Catalog::load().value();
  static const Profiles six{catalog.find("benq-rp"),        catalog.find("benq-st"),
                            catalog.find("a6-interactive"), catalog.find("iiyama-classic"),
                            catalog.find("iiyama-modern"),  catalog.find("neovo-qx")};
  return six;
}

std::vector<std::string> lines_in(std::string_view text) {
  const auto targets = parse_search_targets(text, six_profiles());
  if (!targets) return {targets.error()};
  std::vector<std::string> lines;
  for (const SearchTarget& target : *targets) {
    lines.push_back(fmt::format("{} x{}", to_string(target.address), target.candidates.size()));
  }
  return lines;
}

TEST(Targets, AHostIsTriedOnThePortOfEachProfile) {
  EXPECT_THAT(lines_in("board"), ElementsAre("board:4660 x2", "board:5000 x4"));
  EXPECT_THAT(lines_in("board:23"), ElementsAre("board:23 x6"));
  EXPECT_THAT(lines_in("/dev/ttyS0"), ElementsAre("/dev/ttyS0 x6"));
  EXPECT_THAT(lines_in("gateway://box:1"), ElementsAre("gateway://box:1 x6"));
}

TEST(Targets, ASubnetIsItsHosts) {
  EXPECT_THAT(lines_in("192.0.2.6/30:1"), ElementsAre("192.0.2.5:1 x6", "192.0.2.6:1 x6"));
  EXPECT_THAT(lines_in("192.0.2.6/32:1"), ElementsAre("192.0.2.6:1 x6"));
  EXPECT_EQ(lines_in("192.0.2.0/24").size(), 2 * 254);
  EXPECT_THAT(lines_in("192.0.2.0/19"), ElementsAre(HasSubstr("from /20 to /32")));
  EXPECT_THAT(lines_in("192.0.2.0/24:0"), ElementsAre(HasSubstr("not a port")));
}

TEST(Targets, MonitorIdsAreSorted) {
  EXPECT_THAT(parse_monitor_ids("255, 2-4,3,0").value(), ElementsAre(0, 2, 3, 4, 255));
  for (const char* bad : {"-1", "4-2", "256", "1,", "x"})
    EXPECT_FALSE(parse_monitor_ids(bad)) << bad;
}

}  // namespace
}  // namespace panelfleet::probe
