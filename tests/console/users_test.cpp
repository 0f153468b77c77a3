#include "console/users.hpp"

#include <gmock/gmock.h>

namespace panelfleet::console {
namespace {

using Change = UserChange::Kind;

const Users one_admin{{"ada", {.name = "ada", .role = Role::admin, .hash = "a"}},
                      {"vic", {.name = "vic", .role = Role::viewer, .hash = "v"}}};

std::string refusal_of(const UserChange& change, const Users& users = one_admin) {
  const auto changed = with_change(users, change);
  return changed ? "none" : changed.error();
}

TEST(UserChanges, TheLastAdminStays) {
  const std::string words = "ada is the last admin; make another user an admin first";
  EXPECT_EQ(refusal_of({.kind = Change::remove, .name = "Ada"}), words);
  EXPECT_EQ(refusal_of({.kind = Change::edit, .name = "ada", .role = Role::operator_}), words);

  const Users two =
      with_change(one_admin, {.kind = Change::edit, .name = "vic", .role = Role::admin}).value();
  EXPECT_EQ(two.at("vic").hash, "v");
  EXPECT_FALSE(with_change(two, {.kind = Change::remove, .name = "ada"}).value().contains("ada"));
}

TEST(UserChanges, UsersWithNoAdminCanStillBeRemoved) {
  EXPECT_EQ(refusal_of({.kind = Change::remove, .name = "vic"}, {{"vic", one_admin.at("vic")}}),
            "none");
}

TEST(UserChanges, ANewPasswordKeepsTheRole) {
  const User ada =
      with_change(one_admin, {.kind = Change::edit, .name = "ada", .password = "new secret"})
          .value()
          .at("ada");
  EXPECT_EQ(ada.role, Role::admin);
  EXPECT_TRUE(password_matches(ada.hash, "new secret"));
}

TEST(UserChanges, WhatDoesNotFitIsNamed) {
  EXPECT_EQ(refusal_of({.name = "VIC", .role = Role::viewer, .password = "long enough"}),
            "there is a user vic already");
  EXPECT_EQ(refusal_of({.name = "bob", .password = "long enough"}),
            "a new user needs a role and a password");
  EXPECT_EQ(refusal_of({.kind = Change::edit, .name = "bob", .role = Role::viewer}),
            "there is no user 'bob'");
  EXPECT_EQ(refusal_of({.kind = Change::first_admin,
                        .name = "bob",
                        .role = Role::admin,
                        .password = "long enough"}),
            "there is an admin already");
  EXPECT_THAT(refusal_of({.name = "bob:admin:x", .role = Role::viewer, .password = "long enough"}),
              ::testing::HasSubstr("cannot be a user name"));
}

}  // namespace
}  // namespace panelfleet::console
