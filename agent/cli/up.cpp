#include <fmt/format.h>

#include <memory>

#include "cli/subcommands.hpp"
#include "config/running_up.hpp"
#include "config/spelling.hpp"
#include "core/log.hpp"
#include "up/stack.hpp"

namespace panelfleet::cli {
namespace {

struct UpFlags {
  std::string inventory;
  std::string data;
  std::string site;
  std::string profiles;
  std::string wake_on_lan;
  std::optional<uint16_t> mqtt_port;
  std::optional<uint16_t> console_port;
  bool home_assistant = false;
  bool trace = false;
};

Expected<up::StackOptions> up_options(const UpFlags& flags) {
  const std::string usual_site = flags.inventory.empty() ? "demo" : "local";
  const auto site = config::parse_site(flags.site.empty() ? usual_site : flags.site);
  if (!site) return fail("--site: {}", site.error());

  up::StackOptions options{
      .site = {.site = *site,
               .inventory = flags.inventory,
               .profiles = flags.profiles,
               .home_assistant = {.enabled = flags.home_assistant}},
      .data = flags.data.empty() ? config::state_folder() : std::filesystem::absolute(flags.data),
      .mqtt_port = flags.mqtt_port,
      .console_port = flags.console_port,
  };
  if (!flags.wake_on_lan.empty()) {
    const auto address = parse_endpoint(flags.wake_on_lan, 9);
    if (!address) return fail("--wake-on-lan: {}", address.error());
    options.site.wake_on_lan.address = *address;
  }
  return options;
}

// How to start this very program from a shell in any folder.
std::string up_program_name() {
  std::error_code error;
  const auto self = std::filesystem::read_symlink("/proc/self/exe", error);
  const char* path = std::getenv("PATH");
  for (const std::string& folder : config::split(path != nullptr ? path : "", ":")) {
    if (self.empty() || equivalent(self, folder + "/panelfleet", error)) return "panelfleet";
  }
  const bool plain = self.string().find_first_of(" \"$&();") == std::string::npos;
  return plain ? self.string() : "'" + self.string() + "'";
}

void up_welcome(const up::Stack& stack) {
  const config::Config& site = stack.site();
  const size_t count = stack.panels().size();
  fmt::print(R"(
Panelfleet is up: site {site}, with {count} {kind}panel{s}.

  Console   http://127.0.0.1:{console}/
  Broker    {url}
  Database  {database}

Try these in another terminal:

  {program} status
  mosquitto_sub -h 127.0.0.1 -p {port} -t 'panelfleet/#' -v
  mosquitto_pub -h 127.0.0.1 -p {port} -t panelfleet/{site}/panel/{id}/set/power -m OFF
  {program} set {id} power=on
  {program} history {id}
  {program} schedule list

Ctrl-C stops it. History and schedules are kept.

)",
             fmt::arg("site", site.site), fmt::arg("count", count),
             fmt::arg("kind", stack.simulated() ? "simulated " : ""),
             fmt::arg("s", count == 1 ? "" : "s"), fmt::arg("console", stack.console_port()),
             fmt::arg("url", site.mqtt.urls.front()), fmt::arg("port", stack.mqtt_port()),
             fmt::arg("database", site.database.string()), fmt::arg("program", up_program_name()),
             fmt::arg("id", count == 0 ? "ID" : stack.panels().front().id()));
  std::fflush(stdout);
}

Exit run_up(const UpFlags& flags) {
  if (flags.trace) log::start(log::Level::trace);
  auto options = up_options(flags);
  if (!options) return report_error(Exit::bad_input, options.error());

  up::Stack stack(std::move(*options));
  if (const auto started = stack.start(); !started) {
    return report_error(Exit::bad_input, started.error());
  }
  up_welcome(stack);
  const auto outcome = stack.run();
  return outcome ? Exit::done : report_error(Exit::failed, outcome.error());
}

}  // namespace

void add_up(CLI::App& app) {
  const auto flags = std::make_shared<UpFlags>();
  CLI::App& command =
      *app.add_subcommand("up", "Run a broker, the agent and the console, with no set-up");
  const auto option = [&](const char* name, const char* type, auto& value, const char* help) {
    command.add_option(name, value, help)->type_name(type);
  };
  option("INVENTORY", "FILE", flags->inventory, "Your panels as CSV; without it, simulated ones");
  option("--data", "FOLDER", flags->data, "Where to keep data; default ~/.local/state/panelfleet");
  option("--site", "NAME", flags->site, "The name in topics; default local, or demo if simulated");
  option("--mqtt-port", "PORT", flags->mqtt_port, "Default 1883, or the next that is free");
  option("--console-port", "PORT", flags->console_port, "Default 8080, or the next that is free");
  option("--wake-on-lan", "HOST[:PORT]", flags->wake_on_lan,
         "Where to send it; default each panel's subnet");
  option("--profiles", "FOLDER", flags->profiles, "Further profile files");
  command.add_flag("--home-assistant", flags->home_assistant, "Announce panels to Home Assistant");
  command.add_flag("--trace", flags->trace, "Log every frame in hex, with its meaning");
  command.footer(R"(Everything listens on loopback only. The other commands find it by themselves.

Examples:
  panelfleet up
  panelfleet up panels.csv
  panelfleet up panels.csv --site hq --mqtt-port 1890 --home-assistant)");
  on_run(command, [flags] { return run_up(*flags); });
}

}  // namespace panelfleet::cli
