// What holds for every framing.

#include <filesystem>

#include "samples.hpp"

namespace panelfleet::protocol {
namespace {

TEST(Framings, EachHasFuzzSeedsAndSoundIds) {
  const auto seeds = std::filesystem::path(FUZZ_SEEDS);
  for (const Framing* framing : framings()) {
    SCOPED_TRACE(framing->name);
    EXPECT_TRUE(std::filesystem::is_directory(seeds / framing->name));
    EXPECT_NE(framing->tcp_port, 0);
    EXPECT_TRUE(framing->broadcast_id < framing->min_monitor_id ||
                framing->broadcast_id > framing->max_monitor_id);
  }
}

TEST(Framings, APanelReadsItsProbeAndItsRefusalIsUnderstood) {
  for (const Framing* framing : framings()) {
    Frame probe = probe_request(*framing);
    probe.monitor_id = framing->min_monitor_id;
    for (; probe.variant < framing->variants; ++probe.variant) {
      SCOPED_TRACE(framing->name);
      Parser parser(*framing);
      parser.feed(encode(*framing, probe));
      const auto heard = parser.next({.variant = probe.variant});
      ASSERT_TRUE(heard && is_request(*heard));
      EXPECT_EQ(std::tie(heard->monitor_id, heard->code, heard->data),
                std::tie(probe.monitor_id, probe.code, probe.data));

      const Frame refused{.kind = refusal,
                          .monitor_id = probe.monitor_id,
                          .variant = probe.variant,
                          .code = probe.code};
      parser.feed(encode(*framing, framing->panel.answer(*heard, refused, {}).back()));
      const auto reply = parser.next(ScanContext::after(probe));
      ASSERT_TRUE(reply);
      EXPECT_EQ(match_reply(*framing, probe, *reply), ReplyMatch::refused);
    }
  }
}

}  // namespace
}  // namespace panelfleet::protocol
