#include "console/password_checker.hpp"

#include "console/users.hpp"

namespace panelfleet::console {

void PasswordChecker::check(std::string hash, std::string password,
                            std::function<void(bool matches)> done) {
  ++*waiting_;
  thread_.post([this, hash = std::move(hash), password = std::move(password),
                done = std::move(done)]() mutable {
    loop_.post([weak = std::weak_ptr(waiting_), done = std::move(done),
                matches = password_matches(hash, password)] {
      const auto waiting = weak.lock();
      if (!waiting) return;
      --*waiting;
      done(matches);
    });
  });
}

}  // namespace panelfleet::console
