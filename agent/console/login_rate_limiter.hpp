#pragma once

#include <map>
#include <string>

#include "core/clock.hpp"

namespace panelfleet::console {

// Limits password guesses. They are counted by address, so a stranger cannot lock a user out from
// elsewhere.
class LoginRateLimiter {
 public:
  static constexpr Duration window = 5min;
  static constexpr int for_one_name = 5;
  static constexpr int for_all_names = 20;

  explicit LoginRateLimiter(const Clock& clock) : clock_(clock) {}

  // Counts an attempt as failed, so that parallel guesses gain nothing, and returns zero. Past the
  // limit it counts nothing and returns the time to wait.
  Duration begin(const std::string& address, const std::string& name);
  // Takes back the attempts at this name.
  void succeeded(const std::string& address, const std::string& name);

 private:
  struct Attempt {
    Instant at;
    std::string name;
  };

  const Clock& clock_;
  // By address, and then oldest first.
  std::multimap<std::string, Attempt> attempts_;
};

}  // namespace panelfleet::console
