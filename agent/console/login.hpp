#pragma once

#include <expected>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "console/login_rate_limiter.hpp"
#include "console/password_checker.hpp"
#include "console/sessions.hpp"
#include "http/message.hpp"

namespace panelfleet::console {

// Says who makes a request. It follows the users file, so changes need no restart.
class Login {
 public:
  // With no file, nobody signs in and everyone is an operator.
  Login(Loop& loop, std::filesystem::path file, Users users);

  bool required() const { return !file_.empty(); }
  // By the request's cookie.
  std::optional<User> user_of(const http::Request& request) const;

  // The routes of /api/session.
  void describe(const http::Request& request, http::Responder& reply) const;
  void sign_in(const http::Request& request, const std::shared_ptr<http::Responder>& reply);
  void sign_out(const http::Request& request, http::Responder& reply);

  // Calls `allowed` if the request has a session or right Basic credentials, and else refuses it.
  void allow_basic(const http::Request& request, const std::shared_ptr<http::Responder>& reply,
                   std::function<void()> allowed);

 private:
  using Verdict = std::expected<User, http::Response>;

  void verify(const http::Request& request, std::string_view name, std::string password,
              std::function<void(Verdict)> done);
  http::Response session_response(const std::optional<User>& user) const;
  void follow_file();

  std::filesystem::path file_;
  std::filesystem::file_time_type file_time_;
  Users users_;
  Sessions sessions_;
  LoginRateLimiter attempts_;
  PasswordChecker checker_;
  Timer reload_;
};

}  // namespace panelfleet::console
