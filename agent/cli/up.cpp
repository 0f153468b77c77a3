#include <fmt/format.h>

#include <memory>

#include "cli/subcommands.hpp"
#include "config/running_up.hpp"
#include "config/spelling.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "loop/systemd.hpp"
#include "up/config_file.hpp"
#include "up/stack.hpp"

namespace panelfleet::cli {
namespace {

struct UpFlags {
  std::string inventory;
  std::string config;
  std::string listen;
  std::string data;
  std::string site;
  std::string profiles;
  std::string wake_on_lan;
  std::optional<uint16_t> mqtt_port;
  std::optional<uint16_t> console_port;
  bool real = false;
  bool home_assistant = false;
  bool trace = false;
};

Expected<> apply_listen_flag(const UpFlags& flags, up::StackOptions& options) {
  Endpoint& listen = options.site.console.listen;
  const auto endpoint = parse_endpoint(flags.listen, listen.port);
  if (!endpoint) return fail("--listen: {}", endpoint.error());
  listen.host = endpoint->host;
  if (const bool has_port = parse_endpoint(flags.listen, 0).has_value(); !has_port) return {};
  if (flags.console_port) return fail("--listen and --console-port both give a port; keep one");
  options.console_port = endpoint->port;
  return {};
}

Expected<up::StackOptions> up_options(const UpFlags& flags) {
  const std::string usual_site = flags.inventory.empty() && !flags.real ? "demo" : "local";
  const auto site = config::parse_site(flags.site.empty() ? usual_site : flags.site);
  if (!site) return fail("--site: {}", site.error());
  auto config = up::load_config(flags.config);
  if (!config) return std::unexpected(config.error());

  up::StackOptions options{
      .site = std::move(*config),
      .data = flags.data.empty() ? config::state_folder() : std::filesystem::absolute(flags.data),
      .create_inventory = flags.real,
      .mqtt_port = flags.mqtt_port,
      .console_port = flags.console_port,
  };
  options.site.site = *site;
  options.site.inventory = flags.inventory;
  if (flags.real && flags.inventory.empty()) options.site.inventory = options.data / "panels.csv";
  if (!flags.profiles.empty()) options.site.profiles = flags.profiles;
  if (flags.home_assistant) options.site.home_assistant.enabled = true;
  if (!flags.listen.empty()) {
    if (const auto set = apply_listen_flag(flags, options); !set)
      return std::unexpected(set.error());
  }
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

void up_print_addresses(const up::Stack& stack) {
  const auto line = [](std::string_view name, const std::string& value) {
    fmt::print("  {:10}{}\n", name, value);
  };
  for (const std::string& url : stack.console().urls()) {
    line(url == stack.console().urls().front() ? "Console" : "", url);
  }
  line("Broker", stack.site().mqtt.urls.front());
  if (const auto& remote = stack.remote_access()) {
    line("", fmt::format("mqtts://{}, with a login", to_string(remote->address)));
  }
  line("Panels", absolute(stack.site().inventory).string());
  line("Database", stack.site().database.string());
}

void up_print_examples(const up::Stack& stack) {
  fmt::print(R"(Try these in another terminal:

  {program} status
  mosquitto_sub -h 127.0.0.1 -p {port} -t 'panelfleet/#' -v
  mosquitto_pub -h 127.0.0.1 -p {port} -t panelfleet/{site}/panel/{id}/set/power -m OFF
  {program} set {id} power=on
  {program} history {id}
  {program} schedule list
)",
             fmt::arg("site", stack.site().site), fmt::arg("port", stack.mqtt_port()),
             fmt::arg("program", up_program_name()),
             fmt::arg("id", stack.agent().panel_ids().front()));
}

void up_welcome(const up::Stack& stack) {
  const size_t count = stack.agent().panel_ids().size();
  fmt::print("\nPanelfleet is up: site {}, with {}.\n\n", stack.site().site,
             counted(count, stack.simulated() ? "simulated panel" : "panel"));
  up_print_addresses(stack);
  fmt::print("\n");
  if (count == 0) {
    fmt::print("Open the console to add your panels.\n");
  } else {
    up_print_examples(stack);
  }
  if (const auto words = stack.console().setup_instructions(); !words.empty()) {
    fmt::print("\n{}", words);
  }
  fmt::print("\n{}\n",
             stack.simulated()
                 ? "For your own panels, start it with --real or with their list."
                 : "For Home Assistant or a second site, see guides/up.md in the manual.");
  fmt::print("Ctrl-C stops it. History and schedules are kept.\n\n");
  std::fflush(stdout);
}

Exit run_up(const UpFlags& flags) {
  if (flags.trace) log::start(log::Level::trace);
  auto options = up_options(flags);
  if (!options) return report_error(Exit::bad_input, options.error());

  const auto other_site = up::running_up_site();
  up::Stack stack(std::move(*options));
  if (const auto started = stack.start(); !started) {
    return report_error(Exit::bad_input, started.error());
  }
  if (other_site) {
    fmt::print(
        "\nAnother `panelfleet up` is running, with the site {}. This one does not join it.\n{}\n",
        *other_site, up::second_site_advice);
  }
  up_welcome(stack);
  const Task<> watchdog = notify_systemd(stack.clock());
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
  option("INVENTORY", "FILE", flags->inventory, "Your panels; without it, simulated ones");
  command.add_flag("--real", flags->real,
                   "No simulated panels: start with none, and add yours in the console");
  option("--listen", "ADDRESS:PORT", flags->listen,
         "The console's address; any but loopback needs a login");
  option("--config", "FILE", flags->config, "Further keys, such as notify, poll and alerts");
  option("--data", "FOLDER", flags->data, "Where to keep data; default ~/.local/state/panelfleet");
  option("--site", "NAME", flags->site, "The name in topics; default local, or demo if simulated");
  option("--mqtt-port", "PORT", flags->mqtt_port, "Default 1883, or the next that is free");
  option("--console-port", "PORT", flags->console_port, "Default 8080, or the next that is free");
  option("--wake-on-lan", "HOST[:PORT]", flags->wake_on_lan,
         "Where to send it; default each panel's subnet");
  option("--profiles", "FOLDER", flags->profiles, "Further profile files");
  command.add_flag("--home-assistant", flags->home_assistant, "Announce panels to Home Assistant");
  command.add_flag("--trace", flags->trace, "Log every frame in hex, with its meaning");
  command.footer(
      R"(Without --listen, everything listens on loopback only. The other commands find it by themselves.
With no admin yet, a console that needs a login prints a one-time link that makes the first.

Examples:
  panelfleet up
  panelfleet up panels.csv
  panelfleet up --real --listen 0.0.0.0:8080 --config up.yaml
  panelfleet up panels.csv --site hq --mqtt-port 1890 --home-assistant)");
  on_run(command, [flags] { return run_up(*flags); });
}

}  // namespace panelfleet::cli
