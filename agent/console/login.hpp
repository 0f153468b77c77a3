#pragma once

#include <fmt/format.h>

#include <expected>
#include <functional>
#include <memory>
#include <optional>

#include "console/login_rate_limiter.hpp"
#include "console/user_directory.hpp"
#include "core/json.hpp"
#include "http/message.hpp"
#include "panelfleet/v1/console.pb.h"

namespace panelfleet::console {

// Says who makes a request. Where no login is required, everyone is an operator.
class Login {
 public:
  using Verdict = std::expected<User, http::Response>;

  Login(const Clock& clock, UserDirectory& directory) : directory_(directory), attempts_(clock) {}

  bool required() const { return directory_.login_required(); }
  // By the request's cookie.
  std::optional<User> user_of(const http::Request& request) const;

  // The routes of /api/session.
  void describe(const http::Request& request, http::Responder& reply) const;
  void sign_in(const http::Request& request, const std::shared_ptr<http::Responder>& reply);
  void sign_out(const http::Request& request, http::Responder& reply);

  // Calls `allowed` if the request has a session or right Basic credentials, and else refuses it.
  void allow_basic(const http::Request& request, const std::shared_ptr<http::Responder>& reply,
                   std::function<void()> allowed);

  // Checks a password, within the limits on guesses.
  void verify(const http::Request& request, std::string_view name, std::string password,
              std::function<void(Verdict)> done);
  // The response that signs `user` in.
  http::Response open_session(const http::Request& request, const User& user);

 private:
  // Browsers share cookies between all ports of a host, so each console has a name of its own.
  std::string cookie_name() const { return "panelfleet_session_" + directory_.id(); }
  std::string cookie(const http::Request& request, std::string_view token, Duration life) const;
  http::Response session_response(const std::optional<User>& user) const;

  UserDirectory& directory_;
  LoginRateLimiter attempts_;
};

v1::Session::Role to_message(Role role);

// For a request that finds too many passwords waiting to be hashed.
http::Response busy_refusal();

// Refuses the request if its body is not such a message, but not in the parser's own words, which
// could quote a password.
template <class Message>
std::optional<Message> read_secret_body(const http::Request& request, http::Responder& reply) {
  Message message;
  if (from_json(request.body, message)) return message;
  std::vector<std::string> fields;
  fields.reserve(Message::descriptor()->field_count());
  for (int i = 0; i < Message::descriptor()->field_count(); ++i) {
    fields.push_back(fmt::format(R"("{}":"…")", Message::descriptor()->field(i)->name()));
  }
  reply.send(http::refusal(http::Status::bad_request,
                           fmt::format("Send {{{}}}.", fmt::join(fields, ","))));
  return std::nullopt;
}

}  // namespace panelfleet::console
