#include "site/id_changes.hpp"

#include <gtest/gtest.h>

namespace panelfleet::site {
namespace {

// One letter an id, each at the address of its place.
config::Inventory rows_with_ids(std::string_view ids) {
  config::Inventory rows(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) {
    rows[i].set_id(std::string(1, ids[i]));
    rows[i].set_address(std::to_string(i));
  }
  return rows;
}

TEST(IdChanges, OnlyANewIdInPlaceOfALostOneIsAChange) {
  EXPECT_EQ(find_id_changes(rows_with_ids("ab"), rows_with_ids("ax")), (IdChanges{{"x", "b"}}));
  for (const char* moved : {"ba", "b", "xab", "abx"}) {
    EXPECT_EQ(find_id_changes(rows_with_ids("ab"), rows_with_ids(moved)), IdChanges()) << moved;
  }
}

TEST(IdChanges, StayOpenUntilTheFirstIdIsBackOrThePanelGoes) {
  const IdChanges open{{"b", "a"}};
  EXPECT_EQ(still_open(open, {}, rows_with_ids("b")), open);
  EXPECT_EQ(still_open(open, {{"c", "b"}}, rows_with_ids("c")), (IdChanges{{"c", "a"}}));
  EXPECT_EQ(still_open(open, {{"a", "b"}}, rows_with_ids("a")), IdChanges());
  EXPECT_EQ(still_open(open, {}, rows_with_ids("")), IdChanges());
}

}  // namespace
}  // namespace panelfleet::site
