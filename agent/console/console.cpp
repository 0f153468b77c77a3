#include "console/console.hpp"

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
  Expected<> start(Loop& loop, const MqttOptions& mqtt, const ConsoleOptions& options,
                   Users users) {
    http::Limits limits;
    limits.body_bytes_by_path.emplace(Api::holidays_path, HolidayImporter::max_upload_bytes());
    auto server = http::Server::create(
        loop, {.listen = options.listen, .headers = security_headers(), .limits = limits},
        [this](const auto& request, const auto& reply) { api_->handle(request, reply); });
    if (!server) return fail("{}; choose another address with --listen", server.error());
    server_ = std::move(*server);
    connection_.emplace(loop, mqtt,
                        client::FleetConnection::Options{
                            .topics = {.profiles = true,
                                       .panels = true,
                                       .states = true,
                                       .schedules = true,
                                       .policies = true},
                            .on_event = [this](const v1::Event& event) { api_->on_event(event); }});
    api_.emplace(loop, options, std::move(users), *connection_);
    return {};
  }

  uint16_t port() const override { return server_->port(); }

 private:
  std::optional<client::FleetConnection> connection_;
  std::optional<Api> api_;
  std::unique_ptr<http::Server> server_;
};

}  // namespace

Expected<std::unique_ptr<Console>> Console::create(Loop& loop, const MqttOptions& mqtt,
                                                   const ConsoleOptions& options) {
  if (const auto safe = check_exposure(options); !safe) return std::unexpected(safe.error());
  auto users = first_users(options.users_file);
  if (!users) return std::unexpected(users.error());

  auto console = std::make_unique<RunningConsole>();
  const auto started = console->start(loop, mqtt, options, std::move(*users));
  if (!started) return std::unexpected(started.error());
  return console;
}

}  // namespace panelfleet::console
