#pragma once

#include <memory>

#include "client/fleet_connection.hpp"
#include "console/feed.hpp"
#include "console/login.hpp"
#include "console/report_routes.hpp"
#include "console/user_routes.hpp"
#include "core/options.hpp"
#include "http/server.hpp"
#include "loop/background_work.hpp"
#include "notify/service.hpp"

namespace panelfleet::console {

// Every route of the console, and who may use it.
class Api {
 public:
  // For the server. Some routes take files.
  static http::Limits limits();

  Api(Loop& loop, ConsoleOptions options, UserDirectory& users, client::FleetConnection& connection,
      std::filesystem::path profiles);

  void handle(const http::Request& request, const std::shared_ptr<http::Responder>& reply);
  // Marks the panel as changed, so that its page asks for the history again.
  void on_event(const v1::Event& event);
  void add_alert_routes(notify::Service& alerts);

 private:
  struct Call {
    const http::Request& request;
    const std::shared_ptr<http::Responder>& reply;
    // Present unless the route is open to anyone.
    std::optional<User> user;
  };

  struct Route {
    std::string method;
    std::string path;
    // The least role that may use it, if it needs one.
    std::optional<Role> needs;
    std::function<void(const Call&)> serve;
  };

  template <class Serve>
  void add_route(const char* method, const char* path, Role role, Serve Api::* serve) {
    routes_.emplace_back(method, path, role, std::bind_front(serve, this));
  }

  void add_page_routes();
  void add_session_routes();
  void add_editor_routes();
  void add_inventory_routes();
  void add_fleet_routes();
  http::Response no_route(const http::Request& request) const;
  // Sends what `work` returns, which runs off the loop, since reading a file can take seconds.
  void answer_upload(const Call& call, std::function<http::Response()> work);

  void serve_state(const Call& call) const;
  void serve_query(const Call& call) const;
  void serve_timeline(const Call& call) const;
  void serve_preview(const Call& call) const;
  void serve_reach(const Call& call) const;
  void serve_dry_run(const Call& call) const;
  void serve_holidays(const Call& call);
  void serve_import(const Call& call);
  void serve_export(const Call& call) const;
  void serve_commands(const Call& call);

  const Clock& clock_;
  ConsoleOptions options_;
  std::filesystem::path profiles_;
  const client::FleetMirror& fleet_;
  client::CommandTracker& commands_;
  client::Ask ask_;
  Login login_;
  UserRoutes user_routes_;
  ChangeLog changes_;
  Feed feed_;
  BackgroundWork uploads_;
  ReportRoutes reports_;
  std::vector<Route> routes_;
};

}  // namespace panelfleet::console
