#include "console/login.hpp"

#include <sodium.h>

#include "console/guard.hpp"
#include "console/responses.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/version.hpp"

namespace panelfleet::console {
namespace {

using http::refusal;
using http::Status;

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

std::optional<User> Login::user_of(const http::Request& request) const {
  if (!required()) return User{.name = "console", .role = Role::operator_};
  return directory_.sessions().find(request.cookie(cookie_name()));
}

void Login::describe(const http::Request& request, http::Responder& reply) const {
  reply.send(session_response(user_of(request)));
}

void Login::sign_in(const http::Request& request, const std::shared_ptr<http::Responder>& reply) {
  const auto credentials = read_secret_body<v1::Credentials>(request, *reply);
  if (!credentials) return;
  verify(request, credentials->user(), credentials->password(),
         [this, request, reply](const Verdict& user) {
           reply->send(user ? open_session(request, *user) : user.error());
         });
}

void Login::sign_out(const http::Request& request, http::Responder& reply) {
  directory_.sessions().close(request.cookie(cookie_name()));
  http::Response response = session_response(user_of(request));
  response.headers["Set-Cookie"] = cookie(request, "", 0s);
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
  if (directory_.busy()) {
    done(std::unexpected(busy_refusal()));
    return;
  }
  const std::string address = client_address(request);
  User claimed{.name = parse_user_name(name).value_or("")};
  if (const Duration wait = attempts_.begin(address, claimed.name); wait > 0s) {
    done(std::unexpected(too_many_attempts(wait)));
    return;
  }
  const Users& users = directory_.users();
  if (const auto known = users.find(claimed.name); known != users.end()) claimed = known->second;

  auto conclude = [this, address, claimed, done = std::move(done)](bool matches) {
    if (matches) {
      attempts_.succeeded(address, claimed.name);
      done(claimed);
      return;
    }
    // An unknown name may be a password in the wrong box.
    log::warning("console: wrong password for {} from {}",
                 claimed.hash.empty() ? "an unknown user" : claimed.name, address);
    done(std::unexpected(refusal(Status::unauthorized, "Wrong name or password.")));
  };
  directory_.check_password(claimed, std::move(password), std::move(conclude));
}

http::Response Login::open_session(const http::Request& request, const User& user) {
  log::info("console: {} signed in from {}", user.name, client_address(request));
  http::Response response = session_response(user);
  response.headers["Set-Cookie"] =
      cookie(request, directory_.sessions().open(user), Sessions::lifetime);
  return response;
}

// With no Path, a browser keeps the cookie for the folder that it asked: `api` under whatever path
// a proxy has given the console.
std::string Login::cookie(const http::Request& request, std::string_view token,
                          Duration life) const {
  const bool tls = request.header("origin").starts_with("https://");
  return fmt::format("{}={}; Max-Age={}{}; HttpOnly; SameSite=Strict{}", cookie_name(), token,
                     life / 1s, may_have_sub_path(request) ? "" : "; Path=/",
                     tls ? "; Secure" : "");
}

http::Response Login::session_response(const std::optional<User>& user) const {
  v1::Session session;
  session.set_login_required(required());
  if (user) {
    session.set_user(user->name);
    session.set_role(to_message(user->role));
    session.set_version(std::string(version()));
  }
  return json_response(session);
}

v1::Session::Role to_message(Role role) {
  if (role == Role::admin) return v1::Session::ADMIN;
  return role == Role::viewer ? v1::Session::VIEWER : v1::Session::OPERATOR;
}

http::Response busy_refusal() {
  return refusal(Status::service_unavailable, "The console is busy. Try again.");
}

}  // namespace panelfleet::console
