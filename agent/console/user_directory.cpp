#include "console/user_directory.hpp"

#include "console/secret.hpp"
#include "console/users_file.hpp"
#include "core/log.hpp"
#include "http/own_addresses.hpp"

namespace panelfleet::console {

UserDirectory::UserDirectory(Loop& loop, Options options)
    : options_(std::move(options)),
      id_(digest_of(http::own_host_name() + options_.urls.front() + options_.file.string())
              .substr(0, 8)),
      sessions_(loop),
      setup_link_(options_.file, options_.urls),
      worker_(loop),
      follow_(loop) {}

Expected<> UserDirectory::start() {
  if (auto loaded = load(); !loaded) return loaded;
  if (const auto updated = update_setup_link(); !updated) {
    const auto words = fmt::format(
        "{}; make an admin with `panelfleet console user add NAME --role admin`", updated.error());
    if (users_.empty()) return fail("nobody can sign in, and there is no set-up link: {}", words);
    log::warning("console: there is no admin, and no set-up link: {}", words);
  }
  follow_file();
  return {};
}

void UserDirectory::check_password(const User& user, std::string password,
                                   std::function<void(bool)> done) {
  worker_.run([hash = user.hash,
               password = std::move(password)] { return password_matches(hash, password); },
              [this, user, done = std::move(done)](bool matches) {
                // The file may have changed during the check.
                done(matches && users_.contains(user.name) && users_.at(user.name) == user);
              });
}

void UserDirectory::change(UserChange change, std::function<void(const Expected<>&)> done) {
  worker_.run(
      [file = options_.file, change = std::move(change)] { return change_users(file, change); },
      [this, done = std::move(done)](const Expected<>& changed) {
        if (changed) reload();
        done(changed);
      });
}

Expected<> UserDirectory::load() {
  std::error_code missing;
  file_time_ = last_write_time(options_.file, missing);
  auto users = load_users(options_.file);
  if (!users) return std::unexpected(users.error());
  users_ = std::move(*users);
  sessions_.keep_only(users_);
  if (!users_.empty()) options_.login_required = true;
  return {};
}

Expected<> UserDirectory::update_setup_link() {
  if (has_admin(users_)) {
    setup_link_.withdraw();
  } else if (login_required() && !setup_link_.issued()) {
    return setup_link_.issue();
  }
  return {};
}

void UserDirectory::reload() {
  if (const auto loaded = load(); !loaded) {
    log::error("console: keeping the users as they were: {}", loaded.error());
  } else if (const auto updated = update_setup_link(); !updated) {
    log::warning("console: there is no admin, and no set-up link: {}", updated.error());
  }
}

void UserDirectory::follow_file() {
  follow_.after(1s, [this] { follow_file(); });
  std::error_code missing;
  if (last_write_time(options_.file, missing) != file_time_) reload();
}

}  // namespace panelfleet::console
