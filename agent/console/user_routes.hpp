#pragma once

#include <functional>
#include <memory>

#include "console/login.hpp"

namespace panelfleet::console {

// The routes that manage users. The caller has checked the role of the request's user.
class UserRoutes {
 public:
  using Reply = std::shared_ptr<http::Responder>;

  UserRoutes(UserDirectory& directory, Login& login) : directory_(directory), login_(login) {}

  // /api/users
  void list(const http::Request& request, const Reply& reply);
  void add(const http::Request& request, const Reply& reply);
  void edit(const http::Request& request, const Reply& reply);
  void remove(const http::Request& request, const Reply& reply);
  // /api/password
  void change_password(const http::Request& request, const Reply& reply);
  // /api/setup
  void describe_setup(const http::Request& request, const Reply& reply);
  void set_up(const http::Request& request, const Reply& reply);

 private:
  // Each answers the request, with a refusal if the change fails.
  void change_and_list(const UserChange& change, const http::Request& request, const Reply& reply);
  void change_and_sign_in(const UserChange& change, const http::Request& request,
                          const Reply& reply);
  void change_then(const UserChange& change, const Reply& reply,
                   std::function<http::Response()> answer);
  void change_account(UserChange::Kind kind, const http::Request& request, const Reply& reply);
  http::Response accounts() const;

  UserDirectory& directory_;
  Login& login_;
};

}  // namespace panelfleet::console
