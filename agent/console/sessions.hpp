#pragma once

#include <map>
#include <optional>
#include <string>

#include "console/users.hpp"
#include "core/clock.hpp"

namespace panelfleet::console {

// Who is signed in, by secret token. Sessions live in memory, so a restart ends them.
class Sessions {
 public:
  static constexpr Duration lifetime = std::chrono::days(7);
  // One more ends that user's oldest.
  static constexpr size_t for_one_user = 32;

  explicit Sessions(const Clock& clock) : clock_(clock) {}

  // Returns the token.
  std::string open(const User& user);
  void close(std::string_view token);
  std::optional<User> find(std::string_view token) const;

  // Ends the sessions of users who were removed, or whose role or password changed.
  void keep_only(const Users& users);

 private:
  struct LoginSession {
    User user;
    Instant expires;
  };

  const Clock& clock_;
  // By a digest of the token, so that the time of a look-up gives nothing away.
  std::map<std::string, LoginSession> sessions_;
};

}  // namespace panelfleet::console
