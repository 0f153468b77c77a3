#include "console/login.hpp"

#include <sodium.h>

#include "console/guard.hpp"
#include "console/responses.hpp"
#include "core/json.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "panelfleet/v1/console.pb.h"

namespace panelfleet::console {
namespace {

using http::refusal;
using http::Status;

constexpr std::string_view cookie_name = "panelfleet_session";

std::string session_cookie(const http::Request& request, std::string_view token, Duration life) {
  const bool tls = request.header("origin").starts_with("https://");
  return fmt::format("{}={}; Max-Age={}; Path=/; HttpOnly; SameSite=Strict{}", cookie_name, token,
                     life / 1s, tls ? "; Secure" : "");
}

// `name:password`, or nothing.
std::string basic_credentials(std::string_view header) {
  constexpr std::string_view scheme = "basic ";
  if (!fold(header).starts_with(scheme)) return {};
  const std::string_view encoded = trim(header.substr(scheme.size()));
  std::string plain(encoded.size(), '\0');
  size_t size = 0;
  if (sodium_base642bin(reinterpret_cast<unsigned char*>(plain.data()), plain.size(),
                        encoded.data(), encoded.size(), nullptr, &size, nullptr,
                        sodium_base64_VARIANT_ORIGINAL) != 0) {
    return {};
  }
  return plain.substr(0, size);
}

http::Response too_many_attempts(Duration wait) {
  const auto minutes = std::chrono::ceil<std::chrono::minutes>(wait).count();
  auto response = refusal(Status::too_many_requests,
                          fmt::format("Too many attempts. Try again in {} min.", minutes));
  response.headers["Retry-After"] =
      std::to_string(std::chrono::ceil<std::chrono::seconds>(wait).count());
  return response;
}

}  // namespace

Login::Login(Loop& loop, std::filesystem::path file, Users users)
    : file_(std::move(file)),
      users_(std::move(users)),
      sessions_(loop),
      attempts_(loop),
      checker_(loop),
      reload_(loop) {
  if (required()) follow_file();
}

std::optional<User> Login::user_of(const http::Request& request) const {
  if (!required()) return User{.name = "console", .role = Role::operator_};
  return sessions_.find(request.cookie(cookie_name));
}

void Login::describe(const http::Request& request, http::Responder& reply) const {
  reply.send(session_response(user_of(request)));
}

void Login::sign_in(const http::Request& request, const std::shared_ptr<http::Responder>& reply) {
  v1::Credentials credentials;
  // The parser's own words could quote the password.
  if (!from_json(request.body, credentials)) {
    reply->send(refusal(Status::bad_request, R"(Send {"user":"…","password":"…"}.)"));
    return;
  }
  verify(request, credentials.user(), credentials.password(),
         [this, request, reply](const Verdict& user) {
           if (!user) {
             reply->send(user.error());
             return;
           }
           log::info("console: {} signed in from {}", user->name, client_address(request));
           http::Response response = session_response(*user);
           response.headers["Set-Cookie"] =
               session_cookie(request, sessions_.open(*user), Sessions::lifetime);
           reply->send(std::move(response));
         });
}

void Login::sign_out(const http::Request& request, http::Responder& reply) {
  sessions_.close(request.cookie(cookie_name));
  http::Response response = session_response(user_of(request));
  response.headers["Set-Cookie"] = session_cookie(request, "", 0s);
  reply.send(std::move(response));
}

void Login::allow_basic(const http::Request& request, const std::shared_ptr<http::Responder>& reply,
                        std::function<void()> allowed) {
  if (user_of(request)) {
    allowed();
    return;
  }
  const auto challenge = [reply](http::Response response) {
    response.headers["WWW-Authenticate"] = R"(Basic realm="Panelfleet", charset="UTF-8")";
    reply->send(std::move(response));
  };
  const std::string credentials = basic_credentials(request.header("authorization"));
  const size_t colon = credentials.find(':');
  if (colon == std::string::npos) {
    challenge(refusal(Status::unauthorized, "Give a console user's name and password (Basic)."));
    return;
  }
  verify(request, credentials.substr(0, colon), credentials.substr(colon + 1),
         [allowed = std::move(allowed), challenge](const Verdict& user) {
           user ? allowed() : challenge(user.error());
         });
}

void Login::verify(const http::Request& request, std::string_view name, std::string password,
                   std::function<void(Verdict)> done) {
  if (checker_.busy()) {
    done(std::unexpected(refusal(Status::service_unavailable, "The console is busy. Try again.")));
    return;
  }
  const std::string address = client_address(request);
  User claimed{.name = parse_user_name(name).value_or("")};
  if (const Duration wait = attempts_.begin(address, claimed.name); wait > 0s) {
    done(std::unexpected(too_many_attempts(wait)));
    return;
  }
  if (const auto known = users_.find(claimed.name); known != users_.end()) claimed = known->second;

  auto conclude = [this, address, claimed, done = std::move(done)](bool matches) {
    // The file may have changed during the check.
    if (matches && users_.contains(claimed.name) && users_.at(claimed.name) == claimed) {
      attempts_.succeeded(address, claimed.name);
      done(claimed);
      return;
    }
    // An unknown name may be a password in the wrong box.
    log::warning("console: wrong password for {} from {}",
                 claimed.hash.empty() ? "an unknown user" : claimed.name, address);
    done(std::unexpected(refusal(Status::unauthorized, "Wrong name or password.")));
  };
  checker_.check(claimed.hash, std::move(password), std::move(conclude));
}

http::Response Login::session_response(const std::optional<User>& user) const {
  v1::Session session;
  session.set_login_required(required());
  if (user) {
    session.set_user(user->name);
    session.set_role(user->role == Role::viewer ? v1::Session::VIEWER : v1::Session::OPERATOR);
    session.set_version(std::string(version()));
  }
  return json_response(session);
}

void Login::follow_file() {
  reload_.after(1s, [this] { follow_file(); });
  std::error_code missing;
  const auto time = last_write_time(file_, missing);
  if (std::exchange(file_time_, time) == time) return;

  auto users = load_users(file_);
  if (!users) {
    log::error("console: keeping the users as they were: {}", users.error());
    return;
  }
  users_ = std::move(*users);
  sessions_.keep_only(users_);
}

}  // namespace panelfleet::console
