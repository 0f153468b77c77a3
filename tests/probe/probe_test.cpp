#include <gmock/gmock.h>

#include "probe/targets.hpp"
#include "profiles/catalog.hpp"
#include "protocol/parser.hpp"

namespace panelfleet::probe {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

const Profiles& all_profiles() {
  static const profiles::Catalog catalog = profiles::Catalog::load().value();
  static const Profiles all = catalog.all();
  return all;
}

std::vector<std::string> lines_in(std::string_view text) {
  const auto targets = parse_search_targets(text, all_profiles());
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

TEST(Targets, MonitorIdsAreSortedAndNeverTheBroadcast) {
  EXPECT_THAT(parse_monitor_ids("255, 2-4,3").value(), ElementsAre(2, 3, 4, 255));
  for (const char* bad : {"0", "4-2", "256", "1,", "x"})
    EXPECT_FALSE(parse_monitor_ids(bad)) << bad;
}

// Every read that `probe --dump` may send as this profile, to every monitor id.
protocol::Bytes every_probe_of(const profiles::Profile& profile) {
  protocol::Bytes stream;
  for (int id = profile.framing().min_monitor_id; id <= profile.framing().max_monitor_id; ++id) {
    for (profiles::Read read : profile.reads()) {
      if (!read.safe_to_probe) continue;
      read.request.monitor_id = static_cast<uint8_t>(id);
      std::ranges::copy(encode(profile.framing(), read.request), std::back_inserter(stream));
    }
  }
  return stream;
}

TEST(Safety, NoFamilyTakesAnothersReadForASet) {
  for (const profiles::Profile* asked_as : all_profiles()) {
    const protocol::Bytes stream = every_probe_of(*asked_as);
    for (const profiles::Profile* real : all_profiles()) {
      protocol::Parser parser(real->framing());
      parser.feed(stream);
      int frames = 0;
      while (const auto frame = parser.salvage()) {
        ++frames;
        if (frame->kind != protocol::Frame::Kind::set) continue;
        // Where a get with data looks like a set, the code decides.
        ASSERT_FALSE(real->framing().marks_gets) << real->name();
        ASSERT_EQ(asked_as->framing().name, real->framing().name);
        for (const profiles::Setting& setting : real->settings()) {
          EXPECT_FALSE(setting.requested_by(*frame)) << real->name() << " " << setting.name();
        }
      }
      if (real->framing() == asked_as->framing()) {
        EXPECT_GE(frames, real->framing().max_monitor_id) << asked_as->name();
      }
    }
  }
}

}  // namespace
}  // namespace panelfleet::probe
