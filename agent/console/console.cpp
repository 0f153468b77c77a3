#include "console/console.hpp"

#include "bus/fleet_client.hpp"
#include "console/api.hpp"
#include "console/guard.hpp"
#include "http/server.hpp"

namespace panelfleet::console {
namespace {

Expected<Users> first_users(const std::filesystem::path& file) {
  if (file.empty()) return {};
  auto users = load_users(file);
  if (users && users->empty()) {
    return fail(
        "{} has no users, so nobody could sign in; run "
        "`panelfleet console user add NAME --role operator --config FILE`",
        file.string());
  }
  return users;
}

// Joins the broker, the routes and the server.
class RunningConsole final : public Console {
 public:
  RunningConsole(Loop& loop, const ConsoleOptions& options, Users users)
      : fleet_(loop), api_(loop, options, std::move(users), fleet_, ways_to_sites()) {}

  Expected<> start(Loop& loop, const MqttOptions& mqtt, const Endpoint& listen) {
    auto server = http::Server::create(
        loop, {.listen = listen, .headers = security_headers()},
        [this](const auto& request, const auto& reply) { api_.handle(request, reply); });
    if (!server) return fail("{}; choose another address with --listen", server.error());
    server_ = std::move(*server);
    client_.emplace(loop, mqtt, handlers());
    return {};
  }

  uint16_t port() const override { return server_->port(); }

 private:
  Api::Bus ways_to_sites() {
    return {.send = [this](const auto& site, const auto& command,
                           auto sent) { client_->send(site, command, std::move(sent)); },
            .ask =
                [this](const auto& site, auto query, auto answered) {
                  client_->ask(site, std::move(query), std::move(answered));
                }};
  }

  bus::FleetClient::Handlers handlers() {
    const auto put = [this](auto message) { fleet_.put(std::move(message)); };
    return {
        .connection =
            [this](const Expected<>& connected) {
              fleet_.set_broker_fault(connected ? "reading from the broker" : connected.error());
            },
        .synced = [this] { fleet_.set_broker_fault(""); },
        .status = [this](const auto& site, bool online) { fleet_.set_status(site, online); },
        .health = put,
        .profile = put,
        .panel = put,
        .state = put,
        .schedule = put,
        .removed = [this](const bus::Topic& topic) { fleet_.remove(topic); },
        .event = [this](const v1::Event& event) { fleet_.put(event); },
        .result = [this](const v1::Result& result) { api_.on_result(result); }};
  }

  Fleet fleet_;
  Api api_;
  std::unique_ptr<http::Server> server_;
  std::optional<bus::FleetClient> client_;
};

}  // namespace

Expected<std::unique_ptr<Console>> Console::create(Loop& loop, const MqttOptions& mqtt,
                                                   const ConsoleOptions& options) {
  if (const auto safe = check_exposure(options); !safe) return std::unexpected(safe.error());
  auto users = first_users(options.users_file);
  if (!users) return std::unexpected(users.error());

  auto console = std::make_unique<RunningConsole>(loop, options, std::move(*users));
  const auto started = console->start(loop, mqtt, options.listen);
  if (!started) return std::unexpected(started.error());
  return console;
}

}  // namespace panelfleet::console
