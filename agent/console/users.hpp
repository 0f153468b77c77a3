#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet::console {

enum class Role {
  // Sees everything and changes nothing.
  viewer,
  // Also gives commands and edits schedules. The underscore is there for C++.
  operator_,
};

Expected<Role> parse_role(std::string_view text);
std::string_view to_string(Role role);

struct User {
  std::string name;
  Role role = Role::viewer;
  // Argon2id, as libsodium writes it.
  std::string hash;

  bool operator==(const User&) const = default;
};

using Users = std::map<std::string, User, std::less<>>;

// Folds a user name, which may be an e-mail address.
Expected<std::string> parse_user_name(std::string_view text);

// Both are slow on purpose, so they must not run on the loop.
Expected<std::string> hash_password(std::string_view password);
// An empty hash takes as long as any other and matches nothing.
bool password_matches(const std::string& hash, std::string_view password);

// The file has one `name:role:hash` a line. If it does not exist there are no users.
Expected<Users> load_users(const std::filesystem::path& file);
// Replaces the file in one step. It keeps its owner and mode; a new one is private to the owner of
// its folder or, in a folder of root's that has a group of its own, to that group.
Expected<> save_users(const std::filesystem::path& file, const Users& users);

}  // namespace panelfleet::console
