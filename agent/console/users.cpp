#include "console/users.hpp"

#include <sodium.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace panelfleet::console {
namespace {

constexpr size_t shortest_password = 8;

Expected<std::string> argon2(std::string_view password) {
  std::array<char, crypto_pwhash_STRBYTES> hash{};
  if (sodium_init() < 0 || crypto_pwhash_str(hash.data(), password.data(), password.size(),
                                             crypto_pwhash_OPSLIMIT_INTERACTIVE,
                                             crypto_pwhash_MEMLIMIT_INTERACTIVE) != 0) {
    return fail("there is not enough memory to hash a password; it takes 64 MiB");
  }
  return hash.data();
}

Expected<> check_change(const Users& users, const std::string& name, const UserChange& change) {
  using enum UserChange::Kind;
  const bool known = users.contains(name);
  if (change.kind == add && known) return fail("there is a user {} already", name);
  if (change.kind == first_admin && has_admin(users)) return fail("there is an admin already");
  if (change.kind == edit || change.kind == remove) {
    if (!known) return fail("there is no user {}", quote(name));
    if (change.kind == edit && !change.role && !change.password) {
      return fail("give {} a role or a password", name);
    }
  } else if (!change.role || !change.password) {
    return fail("a new user needs a role and a password");
  }
  return {};
}

}  // namespace

Expected<Role> parse_role(std::string_view text) {
  for (const Role role : all_roles) {
    if (fold(text) == to_string(role)) return role;
  }
  return fail("{} is not a role; use viewer, operator or admin", quote(text));
}

std::string_view to_string(Role role) {
  if (role == Role::admin) return "admin";
  return role == Role::viewer ? "viewer" : "operator";
}

Expected<std::string> parse_user_name(std::string_view text) {
  std::string name = fold(text);
  if (name.empty() || name.size() > 64 ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-.@+") != std::string::npos) {
    return fail("{} cannot be a user name; use up to 64 letters, digits and _-.@+", quote(text));
  }
  return name;
}

Expected<std::string> hash_password(std::string_view password) {
  if (password.size() < shortest_password) {
    return fail("the password is too short; use at least {} characters", shortest_password);
  }
  return argon2(password);
}

bool password_matches(const std::string& hash, std::string_view password) {
  if (hash.empty()) {
    std::ignore = argon2(password);
    return false;
  }
  return sodium_init() >= 0 &&
         crypto_pwhash_str_verify(hash.c_str(), password.data(), password.size()) == 0;
}

bool has_admin(const Users& users) {
  return std::ranges::any_of(users, [](auto& entry) { return entry.second.role == Role::admin; });
}

Expected<Users> with_change(Users users, const UserChange& change) {
  const auto name = parse_user_name(change.name);
  if (!name) return std::unexpected(name.error());
  if (const auto fits = check_change(users, *name, change); !fits) {
    return std::unexpected(fits.error());
  }

  const bool had_admin = has_admin(users);
  User& user = users[*name];
  user.name = *name;
  user.role = change.role.value_or(user.role);
  if (change.password) {
    const auto hash = hash_password(*change.password);
    if (!hash) return std::unexpected(hash.error());
    user.hash = *hash;
  }
  if (change.kind == UserChange::Kind::remove) users.erase(*name);
  if (had_admin && !has_admin(users)) {
    return fail("{} is the last admin; make another user an admin first", *name);
  }
  return users;
}

}  // namespace panelfleet::console
