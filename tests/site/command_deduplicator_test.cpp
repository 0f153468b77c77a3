#include "site/command_deduplicator.hpp"

#include <gtest/gtest.h>

#include "core/json.hpp"

namespace panelfleet::site {
namespace {

using Verdict = CommandDeduplicator::Verdict;

uint64_t fingerprint_of(std::string_view json) {
  v1::Command command;
  EXPECT_TRUE(from_json(json, command));
  return fingerprint(command);
}

TEST(CommandDeduplicator, RemembersAnIdForAnHour) {
  CommandDeduplicator deduplicator;
  const Instant start;
  EXPECT_EQ(deduplicator.enter("a", 1, start), Verdict::fresh);
  EXPECT_EQ(deduplicator.enter("a", 1, start + 59min), Verdict::repeat);
  EXPECT_EQ(deduplicator.enter("a", 2, start + 59min), Verdict::conflict);
  EXPECT_EQ(deduplicator.enter("a", 2, start + 60min), Verdict::fresh);
}

TEST(CommandDeduplicator, RefusesRatherThanForgetsWhenItIsFull) {
  CommandDeduplicator deduplicator;
  for (size_t i = 0; i < CommandDeduplicator::capacity; ++i)
    deduplicator.enter(std::to_string(i), 1, Instant());
  EXPECT_EQ(deduplicator.enter("one more", 1, Instant()), Verdict::full);
  EXPECT_EQ(deduplicator.enter("0", 1, Instant()), Verdict::repeat);
}

TEST(Fingerprint, IgnoresOrderAndNotContent) {
  const uint64_t one = fingerprint_of(R"({"set":{"a":1,"b":2,"c":3,"d":4}})");
  EXPECT_EQ(one, fingerprint_of(R"({"set":{"d":4,"c":3,"b":2,"a":1}})"));
  EXPECT_NE(one, fingerprint_of(R"({"set":{"a":1,"b":2,"c":3,"d":5}})"));
}

}  // namespace
}  // namespace panelfleet::site
