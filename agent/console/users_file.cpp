#include "console/users_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

#include "core/atomic_file.hpp"
#include "core/text.hpp"

namespace panelfleet::console {
namespace {

constexpr uintmax_t largest_users_file = uintmax_t{1024} * 1024;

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

std::unexpected<std::string> write_failure(const std::filesystem::path& file, int cause) {
  const bool denied = cause == EACCES || cause == EPERM || cause == EROFS;
  return fail("cannot write {}: {}{}", file.string(), std::strerror(cause),
              denied ? "; the console's user must own the file and be allowed to write in its "
                       "folder, which for a service also takes ReadWritePaths="
                     : "");
}

Expected<> rewrite_users(const std::filesystem::path& file, const UserChange& change) {
  auto users = load_users(file);
  if (!users) return std::unexpected(users.error());
  users = with_change(std::move(*users), change);
  if (!users) return std::unexpected(users.error());

  const std::string text = format_users(*users);
  if (text.size() > largest_users_file) return fail("{} is full, at 1 MiB", file.string());
  return write_private_file(file, text,
                            [&](int descriptor) { return give_access(descriptor, file); });
}

}  // namespace

Expected<Users> parse_users(std::istream& input, const std::filesystem::path& file) {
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

std::string format_users(const Users& users) {
  std::string text = "# Written by the console and by `panelfleet console user`.\n";
  for (const auto& [name, user] : users) {
    text += fmt::format("{}:{}:{}\n", name, to_string(user.role), user.hash);
  }
  return text;
}

Expected<Users> load_users(const std::filesystem::path& file) {
  std::error_code error;
  const uintmax_t size = file_size(file, error);
  if (error == std::errc::no_such_file_or_directory) return Users();
  if (error) return fail("cannot read {}: {}", file.string(), error.message());
  if (size > largest_users_file) return fail("{} is past the limit of 1 MiB", file.string());
  std::ifstream input(file);
  if (!input) return fail("cannot read {}: {}", file.string(), std::strerror(errno));
  return parse_users(input, file);
}

Expected<> change_users(const std::filesystem::path& file, const UserChange& change) {
  // The lock is on the folder, since the file is replaced.
  const int folder = open(absolute(file).parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return write_failure(file, errno);
  flock(folder, LOCK_EX);
  auto changed = rewrite_users(file, change);
  close(folder);
  return changed;
}

Expected<> write_private_file(const std::filesystem::path& file, std::string_view text,
                              std::function<bool(int)> prepare) {
  const auto error = write_atomically(file, text, {.mode = 0600, .prepare = std::move(prepare)});
  if (error) return write_failure(file, error.value());
  return {};
}

}  // namespace panelfleet::console
