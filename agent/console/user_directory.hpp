#pragma once

#include <filesystem>
#include <functional>

#include "console/sessions.hpp"
#include "console/setup_link.hpp"
#include "loop/background_work.hpp"

namespace panelfleet::console {

// The users of a running console, and their sessions. It follows the users file, so changes need no
// restart, and offers the set-up link for as long as a login is needed and there is no admin.
class UserDirectory {
 public:
  struct Options {
    std::filesystem::path file;
    // Otherwise a login is needed only once there is a user.
    bool login_required = false;
    // The console's own.
    std::vector<std::string> urls;
  };

  UserDirectory(Loop& loop, Options options);
  // Fails if the file is faulty, or if nobody could ever sign in.
  Expected<> start();

  // Once true it stays so, so that a lost file does not open a running console.
  bool login_required() const { return options_.login_required; }
  const Users& users() const { return users_; }
  Sessions& sessions() { return sessions_; }
  const SetupLink& setup_link() const { return setup_link_; }
  // Tells this console from any other that a browser may reach by the same host name.
  const std::string& id() const { return id_; }

  // Neither of the two below should be called while it is busy. Both finish on the loop.
  bool busy() const { return worker_.pending() >= 16; }
  void check_password(const User& user, std::string password, std::function<void(bool)> done);
  void change(UserChange change, std::function<void(const Expected<>&)> done);

 private:
  Expected<> load();
  Expected<> update_setup_link();
  void reload();
  void follow_file();

  Options options_;
  std::string id_;
  std::filesystem::file_time_type file_time_;
  Users users_;
  Sessions sessions_;
  SetupLink setup_link_;
  // Hashes passwords and writes the file, so that a login never delays a poll.
  BackgroundWork worker_;
  Timer follow_;
};

}  // namespace panelfleet::console
