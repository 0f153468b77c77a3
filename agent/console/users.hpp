#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet::console {

enum class Role {
  // Sees everything and changes nothing.
  viewer,
  // Also gives commands and edits schedules. The underscore is there for C++.
  operator_,
  // Also manages users.
  admin,
};

inline constexpr std::array all_roles{Role::viewer, Role::operator_, Role::admin};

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

bool has_admin(const Users& users);

struct UserChange {
  enum class Kind {
    // Of a name that is not in use.
    add,
    // Keeps what is not given.
    edit,
    add_or_replace,
    // The same, but only while there is no admin.
    first_admin,
    remove,
  };

  Kind kind = Kind::add;
  std::string name;
  std::optional<Role> role;
  std::optional<std::string> password;
};

// The last admin can be neither removed nor demoted. It hashes, so it must not run on the loop.
Expected<Users> with_change(Users users, const UserChange& change);

}  // namespace panelfleet::console
