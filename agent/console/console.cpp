#include "console/console.hpp"

#include "console/api.hpp"
#include "console/guard.hpp"
#include "console/users_file.hpp"
#include "http/own_addresses.hpp"
#include "http/server.hpp"

namespace panelfleet::console {
namespace {

Expected<> check_exposure(const ConsoleOptions& options, const std::filesystem::path& users_file) {
  if (!options.users_file.empty() || !is_exposed(options)) return {};
  const auto users = load_users(users_file);
  if (!users || !users->empty()) return {};
  return fail(
      "with this address or console.hosts the console is open to other machines, so it needs a "
      "login; set console.users_file in the config file. Then start it for a set-up link, or run "
      "`panelfleet console user add NAME --role admin --config FILE`");
}

// Joins the broker, the routes and the server.
class RunningConsole final : public Console {
 public:
  Expected<> start(Loop& loop, const MqttOptions& mqtt, const ConsoleOptions& options,
                   const NotifyOptions& notify, const std::filesystem::path& users_file,
                   const std::filesystem::path& profiles) {
    auto server = http::Server::create(
        loop, {.listen = options.listen, .headers = security_headers(), .limits = Api::limits()},
        [this](const auto& request, const auto& reply) { api_->handle(request, reply); });
    if (!server) return fail("{}; choose another address with --listen", server.error());
    server_ = std::move(*server);
    urls_ = http::own_urls({.host = options.listen.host, .port = server_->port()});
    users_.emplace(loop, UserDirectory::Options{
                             .file = users_file,
                             .login_required = !options.users_file.empty() || is_exposed(options),
                             .urls = urls_});
    if (auto started = users_->start(); !started) return started;
    connection_.emplace(loop, mqtt,
                        client::FleetConnection::Options{
                            .topics = {.profiles = true,
                                       .panels = true,
                                       .states = true,
                                       .schedules = true,
                                       .policies = true},
                            .on_event = [this](const v1::Event& event) { on_event(event); }});
    alerts_.emplace(loop, notify, connection_->fleet(), connection_->asker());
    api_.emplace(loop, options, *users_, *connection_, profiles);
    api_->add_alert_routes(*alerts_);
    return {};
  }

  const std::vector<std::string>& urls() const override { return urls_; }
  std::string setup_instructions() const override { return users_->setup_link().instructions(); }

 private:
  void on_event(const v1::Event& event) {
    api_->on_event(event);
    alerts_->notifier().on_event(event);
  }

  std::vector<std::string> urls_;
  std::optional<UserDirectory> users_;
  std::optional<client::FleetConnection> connection_;
  std::optional<Api> api_;
  std::unique_ptr<http::Server> server_;
  // It goes first, since it may answer a last request.
  std::optional<notify::Service> alerts_;
};

}  // namespace

Expected<std::unique_ptr<Console>> Console::create(Loop& loop, const MqttOptions& mqtt,
                                                   const ConsoleOptions& options,
                                                   const NotifyOptions& notify,
                                                   const std::filesystem::path& default_users_file,
                                                   const std::filesystem::path& profiles) {
  if (!notify.unreadable_secrets.empty()) return std::unexpected(notify.unreadable_secrets);
  const auto& users_file = options.users_file.empty() ? default_users_file : options.users_file;
  if (const auto safe = check_exposure(options, users_file); !safe)
    return std::unexpected(safe.error());

  auto console = std::make_unique<RunningConsole>();
  const auto started = console->start(loop, mqtt, options, notify, users_file, profiles);
  if (!started) return std::unexpected(started.error());
  return console;
}

}  // namespace panelfleet::console
