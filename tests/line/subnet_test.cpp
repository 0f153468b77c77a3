#include "line/subnet.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

namespace panelfleet::line {
namespace {

TEST(BroadcastAddress, IsThatOfTheLongestPrefixInAnyOrder) {
  std::vector<Subnet> subnets{{.address = 0x0A000001, .mask = 0xFF000000},   // 10.0.0.1/8
                              {.address = 0x0A010201, .mask = 0xFFFFFF00},   // 10.1.2.1/24
                              {.address = 0x0A010001, .mask = 0xFFFF0000}};  // 10.1.0.1/16
  for (int turn = 0; turn < 3; ++turn) {
    EXPECT_EQ(broadcast_address(0x0A010207, subnets), 0x0A0102FF);
    EXPECT_EQ(broadcast_address(0x0A010307, subnets), 0x0A01FFFF);
    EXPECT_EQ(broadcast_address(0x0A020207, subnets), 0x0AFFFFFF);
    std::ranges::rotate(subnets, subnets.begin() + 1);
  }
}

TEST(BroadcastAddress, IsThePanelsOwnBehindARouterOrOnALinkOfTwo) {
  const std::vector<Subnet> subnets{{.address = 0xC0000201, .mask = 0xFFFFFFFE}};  // 192.0.2.1/31
  EXPECT_EQ(broadcast_address(0xC0000200, subnets), 0xC0000200);
  EXPECT_EQ(broadcast_address(0xC6336407, subnets), 0xC6336407);
}

}  // namespace
}  // namespace panelfleet::line
