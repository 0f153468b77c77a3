#include "console/user_routes.hpp"

#include "console/guard.hpp"
#include "console/responses.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "panelfleet/v1/users.pb.h"

namespace panelfleet::console {
namespace {

using http::refusal;
using http::Status;

std::optional<Role> role_in(const v1::Account& account) {
  for (const Role role : all_roles) {
    if (to_message(role) == account.role()) return role;
  }
  return std::nullopt;
}

// For the log, so without the password.
std::string describe_change(const UserChange& change) {
  if (change.kind == UserChange::Kind::remove) return "removed " + fold(change.name);
  std::vector<std::string> parts;
  if (change.role) parts.push_back(fmt::format("the role {}", to_string(*change.role)));
  if (change.password) parts.emplace_back("a new password");
  return fmt::format("gave {} {}", fold(change.name), fmt::join(parts, " and "));
}

}  // namespace

void UserRoutes::list(const http::Request& /*request*/, const Reply& reply) {
  reply->send(accounts());
}

void UserRoutes::add(const http::Request& request, const Reply& reply) {
  change_account(UserChange::Kind::add, request, reply);
}

void UserRoutes::edit(const http::Request& request, const Reply& reply) {
  change_account(UserChange::Kind::edit, request, reply);
}

void UserRoutes::remove(const http::Request& request, const Reply& reply) {
  change_and_list(
      {.kind = UserChange::Kind::remove, .name = std::string(request.parameter("user"))}, request,
      reply);
}

void UserRoutes::change_password(const http::Request& request, const Reply& reply) {
  const auto body = read_secret_body<v1::PasswordChange>(request, *reply);
  if (!body) return;
  if (!directory_.login_required()) {
    reply->send(refusal(Status::bad_request, "This console has no logins, so no passwords."));
    return;
  }
  const UserChange change{.kind = UserChange::Kind::edit,
                          .name = login_.user_of(request).value_or(User()).name,
                          .password = body->new_password()};
  login_.verify(request, change.name, body->current_password(),
                [this, change, request, reply](const Login::Verdict& user) {
                  if (user) {
                    change_and_sign_in(change, request, reply);
                  } else if (user.error().status == Status::unauthorized) {
                    reply->send(refusal(Status::forbidden, "The current password is wrong."));
                  } else {
                    reply->send(user.error());
                  }
                });
}

void UserRoutes::describe_setup(const http::Request& /*request*/, const Reply& reply) {
  v1::SetupState state;
  state.set_has_users(!directory_.users().empty());
  state.set_has_admin(has_admin(directory_.users()));
  reply->send(json_response(state));
}

void UserRoutes::set_up(const http::Request& request, const Reply& reply) {
  const auto body = read_secret_body<v1::FirstAdmin>(request, *reply);
  if (!body) return;
  if (directory_.login_required() && !directory_.setup_link().accepts(body->token())) {
    reply->send(refusal(Status::forbidden,
                        has_admin(directory_.users())
                            ? "This console has an admin already. Ask them for a login."
                            : "This set-up link is not valid. Each start of the console makes a "
                              "new one, so use the latest."));
    return;
  }
  change_and_sign_in({.kind = UserChange::Kind::first_admin,
                      .name = body->user(),
                      .role = Role::admin,
                      .password = body->password()},
                     request, reply);
}

void UserRoutes::change_account(UserChange::Kind kind, const http::Request& request,
                                const Reply& reply) {
  const auto account = read_secret_body<v1::Account>(request, *reply);
  if (!account) return;
  UserChange change{.kind = kind, .name = account->user(), .role = role_in(*account)};
  if (!account->password().empty()) change.password = account->password();
  change_and_list(change, request, reply);
}

void UserRoutes::change_and_list(const UserChange& change, const http::Request& request,
                                 const Reply& reply) {
  const std::string admin = login_.user_of(request).value_or(User()).name;
  change_then(change, reply, [this, admin, words = describe_change(change)] {
    log::info("console: {} {}", admin, words);
    return accounts();
  });
}

// A new password has ended all the user's sessions, so this one gets another.
void UserRoutes::change_and_sign_in(const UserChange& change, const http::Request& request,
                                    const Reply& reply) {
  change_then(
      change, reply, [this, request, name = fold(change.name), words = describe_change(change)] {
        log::info("console: a request from {} {}", client_address(request), words);
        const auto user = directory_.users().find(name);
        return user == directory_.users().end() ? refusal(Status::unauthorized, "Sign in first.")
                                                : login_.open_session(request, user->second);
      });
}

void UserRoutes::change_then(const UserChange& change, const Reply& reply,
                             std::function<http::Response()> answer) {
  if (directory_.busy()) {
    reply->send(busy_refusal());
    return;
  }
  directory_.change(change, [reply, answer = std::move(answer)](const Expected<>& changed) {
    reply->send(changed ? answer() : refusal(Status::bad_request, changed.error()));
  });
}

http::Response UserRoutes::accounts() const {
  v1::Accounts accounts;
  for (const auto& [name, user] : directory_.users()) {
    v1::Account& account = *accounts.add_users();
    account.set_user(name);
    account.set_role(to_message(user.role));
  }
  return json_response(accounts);
}

}  // namespace panelfleet::console
