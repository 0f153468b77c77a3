#include "console/users.hpp"

#include <sodium.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <fstream>

#include "core/text.hpp"

namespace panelfleet::console {
namespace {

constexpr size_t shortest_password = 8;
constexpr uintmax_t largest_users_file = uintmax_t{1024} * 1024;

Expected<std::string> argon2(std::string_view password) {
  std::array<char, crypto_pwhash_STRBYTES> hash{};
  if (sodium_init() < 0 || crypto_pwhash_str(hash.data(), password.data(), password.size(),
                                             crypto_pwhash_OPSLIMIT_INTERACTIVE,
                                             crypto_pwhash_MEMLIMIT_INTERACTIVE) != 0) {
    return fail("there is not enough memory to hash a password; it takes 64 MiB");
  }
  return hash.data();
}

Expected<User> parse_user(std::string_view line) {
  const size_t first = line.find(':');
  const size_t last = line.rfind(':');
  if (first == last) return fail("a line must be NAME:ROLE:HASH");
  const auto name = parse_user_name(line.substr(0, first));
  if (!name) return std::unexpected(name.error());
  const auto role = parse_role(line.substr(first + 1, last - first - 1));
  if (!role) return std::unexpected(role.error());
  const std::string_view hash = trim(line.substr(last + 1));
  if (!hash.starts_with("$argon2")) return fail("the password of {} is not hashed", *name);
  return User{.name = *name, .role = *role, .hash = std::string(hash)};
}

// `sudo panelfleet console user add` must leave a file that the service's own user can read.
bool give_access(int descriptor, const std::filesystem::path& file) {
  struct stat model{};
  if (stat(file.c_str(), &model) != 0) {
    if (stat(absolute(file).parent_path().c_str(), &model) != 0) return false;
    model.st_mode = model.st_uid == 0 && model.st_gid != 0 ? 0640 : 0600;
  }
  if (geteuid() == 0 && fchown(descriptor, model.st_uid, model.st_gid) != 0) return false;
  return fchmod(descriptor, model.st_mode & 0777) == 0;
}

}  // namespace

Expected<Role> parse_role(std::string_view text) {
  for (const Role role : {Role::viewer, Role::operator_}) {
    if (fold(text) == to_string(role)) return role;
  }
  return fail("{} is not a role; use viewer or operator", quote(text));
}

std::string_view to_string(Role role) { return role == Role::viewer ? "viewer" : "operator"; }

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

Expected<Users> load_users(const std::filesystem::path& file) {
  std::error_code error;
  const uintmax_t size = file_size(file, error);
  if (error == std::errc::no_such_file_or_directory) return Users();
  if (error) return fail("cannot read {}: {}", file.string(), error.message());
  if (size > largest_users_file) return fail("{} is past the limit of 1 MiB", file.string());
  std::ifstream input(file);
  if (!input) return fail("cannot read {}: {}", file.string(), std::strerror(errno));

  Users users;
  std::string line;
  for (int number = 1; std::getline(input, line); ++number) {
    if (trim(line).empty() || trim(line).starts_with('#')) continue;
    const auto user = parse_user(line);
    if (!user) {
      return fail("{}:{}: {}; remove the line and run `panelfleet console user add`", file.string(),
                  number, user.error());
    }
    users[user->name] = *user;
  }
  return users;
}

Expected<> save_users(const std::filesystem::path& file, const Users& users) {
  std::string text = "# Written by `panelfleet console user`.\n";
  for (const auto& [name, user] : users) {
    text += fmt::format("{}:{}:{}\n", name, to_string(user.role), user.hash);
  }

  std::string draft = file.string() + ".XXXXXX";
  const int descriptor = mkstemp(draft.data());
  if (descriptor < 0) return fail("cannot write {}: {}", file.string(), std::strerror(errno));
  const bool saved = give_access(descriptor, file) &&
                     write(descriptor, text.data(), text.size()) == std::ssize(text) &&
                     fsync(descriptor) == 0 && rename(draft.c_str(), file.c_str()) == 0;
  const int cause = errno;
  close(descriptor);
  if (saved) return {};
  unlink(draft.c_str());
  return fail("cannot write {}: {}", file.string(), std::strerror(cause));
}

}  // namespace panelfleet::console
