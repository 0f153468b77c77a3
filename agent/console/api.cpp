#include "console/api.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "console/forecast.hpp"
#include "console/guard.hpp"
#include "console/holiday_import.hpp"
#include "console/metrics.hpp"
#include "console/responses.hpp"
#include "console/timeline.hpp"
#include "core/text.hpp"
#include "page/files.hpp"

namespace panelfleet::console {
namespace {

using http::refusal;
using http::Status;

constexpr std::optional<Role> anyone;

// Passes on what a site has answered.
auto relay_to(const std::shared_ptr<http::Responder>& reply) {
  return [reply](const auto& answer) { reply->send(message_or(Status::bad_gateway, answer)); };
}

}  // namespace

http::Limits Api::limits() {
  constexpr size_t max_sheet_upload_bytes = size_t{11} * 1024 * 1024;  // 8 MiB in Base64.
  return {.body_bytes_by_path = {{"/api/holidays", max_holiday_upload_bytes()},
                                 {"/api/inventory/import", max_sheet_upload_bytes}}};
}

Api::Api(Loop& loop, ConsoleOptions options, UserDirectory& users,
         client::FleetConnection& connection, std::filesystem::path profiles)
    : clock_(loop),
      options_(std::move(options)),
      profiles_(std::move(profiles)),
      fleet_(connection.fleet()),
      commands_(connection.commands()),
      ask_(connection.asker()),
      login_(loop, users),
      user_routes_(users, login_),
      changes_(connection.fleet()),
      feed_(loop, changes_),
      uploads_(loop),
      reports_(loop, fleet_, ask_) {
  add_page_routes();
  add_session_routes();
  add_editor_routes();
  add_inventory_routes();
  add_fleet_routes();
}

void Api::handle(const http::Request& request, const std::shared_ptr<http::Responder>& reply) {
  const auto route = std::ranges::find_if(routes_, [&](const Route& candidate) {
    return candidate.path == request.path && candidate.method == request.method;
  });
  const auto user = login_.user_of(request);
  if (auto refused = refuse_foreign(request, options_, login_.required())) {
    reply->send(std::move(*refused));
  } else if (route == routes_.end()) {
    reply->send(no_route(request));
  } else if (route->needs && !user) {
    reply->send(refusal(Status::unauthorized, "Sign in first."));
  } else if (route->needs && user->role < *route->needs) {
    reply->send(
        refusal(Status::forbidden, *route->needs == Role::admin
                                       ? "Only an admin can manage users."
                                       : "A viewer cannot change anything; ask an operator."));
  } else {
    route->serve({.request = request, .reply = reply, .user = user});
  }
}

void Api::on_event(const v1::Event& event) {
  const client::SiteMirror* site = fleet_.find(event.site());
  if (!site || !site->states.contains(event.panel())) return;
  changes_.record({.kind = bus::Topic::Kind::state, .site = event.site(), .name = event.panel()});
}

void Api::add_page_routes() {
  for (const PageFile& file : page_files()) {
    const std::string tag = fmt::format(R"("{:x}")", std::hash<std::string_view>()(file.content));
    routes_.emplace_back("GET", std::string(file.path), anyone, [file, tag](const Call& call) {
      const bool cached = call.request.header("if-none-match").ends_with(tag);
      call.reply->send({.status = cached ? Status::not_modified : Status::ok,
                        .type = std::string(file.type),
                        .body = std::string(cached ? "" : file.content),
                        .headers = {{"Cache-Control", "no-cache"}, {"ETag", tag}}});
    });
  }
}

void Api::add_session_routes() {
  routes_.emplace_back("GET", "/api/session", anyone,
                       [this](const Call& call) { login_.describe(call.request, *call.reply); });
  routes_.emplace_back("POST", "/api/session", anyone,
                       [this](const Call& call) { login_.sign_in(call.request, call.reply); });
  routes_.emplace_back("DELETE", "/api/session", anyone,
                       [this](const Call& call) { login_.sign_out(call.request, *call.reply); });

  const auto add = [this](const char* method, const char* path, std::optional<Role> role,
                          auto serve) {
    routes_.emplace_back(method, path, role, [this, serve](const Call& call) {
      std::invoke(serve, user_routes_, call.request, call.reply);
    });
  };
  add("GET", "/api/setup", anyone, &UserRoutes::describe_setup);
  add("POST", "/api/setup", anyone, &UserRoutes::set_up);
  add("POST", "/api/password", Role::viewer, &UserRoutes::change_password);
  add("GET", "/api/users", Role::admin, &UserRoutes::list);
  add("POST", "/api/users", Role::admin, &UserRoutes::add);
  add("PUT", "/api/users", Role::admin, &UserRoutes::edit);
  add("DELETE", "/api/users", Role::admin, &UserRoutes::remove);
}

void Api::add_fleet_routes() {
  add_route("GET", "/api/state", Role::viewer, &Api::serve_state);
  add_route("POST", "/api/query", Role::viewer, &Api::serve_query);
  add_route("POST", "/api/timeline", Role::viewer, &Api::serve_timeline);
  add_route("POST", "/api/commands", Role::operator_, &Api::serve_commands);
  routes_.emplace_back("GET", "/api/fleet", Role::viewer, [this](const Call& call) {
    feed_.add(call.reply,
              [this, request = call.request] { return login_.user_of(request).has_value(); });
  });
  for (const auto& route : {std::pair("/api/report", &ReportRoutes::serve_report),
                            std::pair("/api/history", &ReportRoutes::serve_history),
                            std::pair("/api/download", &ReportRoutes::serve_download)}) {
    routes_.emplace_back("GET", route.first, Role::viewer, [this, route](const Call& call) {
      std::invoke(route.second, reports_, call.request, call.reply);
    });
  }
  // Prometheus cannot sign in, so this route checks for itself.
  routes_.emplace_back("GET", "/metrics", anyone, [this](const Call& call) {
    login_.allow_basic(call.request, call.reply, [this, reply = call.reply] {
      reply->send({.type = "text/plain; version=0.0.4; charset=utf-8", .body = metrics(fleet_)});
    });
  });
}

http::Response Api::no_route(const http::Request& request) const {
  std::vector<std::string_view> methods;
  for (const Route& route : routes_) {
    if (route.path == request.path) methods.emplace_back(route.method);
  }
  if (methods.empty()) return refusal(Status::not_found, "There is no such page.");
  const std::string allowed = fmt::format("{}", fmt::join(methods, ", "));
  auto response = refusal(Status::method_not_allowed, fmt::format("Use {}.", allowed));
  response.headers["Allow"] = allowed;
  return response;
}

void Api::answer_upload(const Call& call, std::function<http::Response()> work) {
  constexpr size_t max_waiting = 4;
  if (uploads_.pending() >= max_waiting) {
    call.reply->send(
        refusal(Status::service_unavailable, "Other files are being read; try again in a moment."));
    return;
  }
  uploads_.run(std::move(work),
               [reply = call.reply](http::Response response) { reply->send(std::move(response)); });
}

void Api::serve_state(const Call& call) const {
  const client::SiteMirror* site = fleet_.find(call.request.parameter("site"));
  const std::string panel(call.request.parameter("panel"));
  call.reply->send(site && site->states.contains(panel)
                       ? json_response(site->states.at(panel))
                       : refusal(Status::not_found, "That `site` has no state for that `panel`."));
}

void Api::serve_query(const Call& call) const {
  auto query = read_body<v1::Query>(call.request, *call.reply);
  if (!query) return;
  ask_(std::string(call.request.parameter("site")), std::move(*query), relay_to(call.reply));
}

void Api::serve_timeline(const Call& call) const {
  const auto period = read_body<v1::Period>(call.request, *call.reply);
  if (!period) return;
  const std::string panel(call.request.parameter("panel"));
  if (panel.empty() || !period->has_from() || !period->has_to()) {
    call.reply->send(refusal(Status::bad_request, "A timeline needs `panel`, `from` and `to`."));
    return;
  }
  fetch_timeline(ask_, std::string(call.request.parameter("site")), panel, *period,
                 relay_to(call.reply));
}

void Api::serve_commands(const Call& call) {
  const auto body = read_body<v1::SiteCommands>(call.request, *call.reply);
  if (!body) return;
  const std::shared_ptr<http::Responder> reply = call.reply;
  if (body->commands().empty()) {
    reply->send(refusal(Status::bad_request, "`commands` names no site."));
    return;
  }
  client::ByName<v1::Command> commands;
  for (const auto& [site, command] : body->commands()) {
    commands.emplace(site, fit_to_site(command, fleet_, site));
  }
  reply->begin(stream_response("application/x-ndjson"));
  const auto write = [reply](const v1::Result& result) { reply->write(to_json(result) + '\n'); };
  commands_.run({.id = "console-" + random_hex(16),
                 .user = call.user->name,
                 .commands = std::move(commands),
                 .on_result = write,
                 .on_given_up = write,
                 // Proxies close a stream that is silent while a panel boots.
                 .on_waiting = [reply](auto... /*progress*/) { reply->write("\n"); },
                 .on_done = [reply] { reply->end(); }});
}

}  // namespace panelfleet::console
