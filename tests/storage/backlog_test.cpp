// What is kept in memory while it cannot be written.
#include "storage/fixture.hpp"

namespace panelfleet::storage {
namespace {

TEST(Backlog, DropsSamplesFirstAndStaysWithinItsBudget) {
  constexpr size_t budget = 100'000;
  WriteBatch batch(budget);
  for (int i = 0; i < 100; ++i) batch.add(changed("a", "volume", "1"));
  for (int i = 0; i < 5000; ++i) batch.add(reading("a", monday + i * 10min, {40}));
  EXPECT_TRUE(batch.losses().samples);
  EXPECT_EQ(batch.losses().events, 0);

  batch.close("on-disk");
  for (int i = 0; i < 5000; ++i) {
    batch.add(command(std::to_string(i)));
    batch.add(result(std::to_string(i), "a"));
    batch.add(changed("a", "volume", "1"));
    batch.put({"panel", "a"}, std::to_string(i));
    if (i % 100 == 0) batch.put_back(batch.take(i % 200 == 0));
    ASSERT_LE(batch.bytes(), budget);
  }
  EXPECT_GT(batch.bytes(), budget / 2);
  EXPECT_TRUE(batch.commands().contains("4999"));
  EXPECT_EQ(batch.events().size() + batch.losses().events, 5100);
  EXPECT_EQ(batch.commands().size() + batch.losses().commands, 5001);
  EXPECT_TRUE(batch.commands().contains("on-disk"));
  EXPECT_EQ(batch.records().size(), 1);
}

TEST(Backlog, BoundsWantedChangesAndSaysWhatItDropped) {
  WriteBatch batch;
  v1::WantedChange change;
  change.set_panel("a");
  for (int i = 0; i < 5000; ++i) {
    *change.mutable_at() = to_timestamp(monday + i * 1s);
    change.set_power(i % 2 == 0 ? v1::WantedChange::ON : v1::WantedChange::OFF);
    batch.add(change);
  }
  const std::vector<WantedStep>& steps = batch.wanted().at("a");
  EXPECT_LE(steps.size(), 512);
  EXPECT_EQ(steps.front().at, monday);
  EXPECT_EQ(steps.front().power, v1::WantedChange::POWER_UNSPECIFIED);
  EXPECT_EQ(steps.back().at, monday + 4999s);
}

}  // namespace
}  // namespace panelfleet::storage
