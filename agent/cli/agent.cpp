#include "site/agent.hpp"

#include <csignal>

#include "cli/subcommands.hpp"
#include "cli/systemd.hpp"
#include "core/log.hpp"

namespace panelfleet::cli {
namespace {

struct AgentFlags {
  std::filesystem::path config;
  bool trace = false;
};

Exit run_agent(const AgentFlags& flags) {
  if (flags.trace) log::start(log::Level::trace);
  auto config = config::load_config(flags.config, config::ConfigUse::agent);
  if (!config) return report_error(Exit::bad_input, config.error());

  Loop loop;
  Expected<std::unique_ptr<site::Agent>> agent;
  // Caught from the start, and handled once the loop runs.
  loop.on_signals({SIGHUP}, [&] { (*agent)->reload(); });
  loop.on_signals({SIGINT, SIGTERM}, [&] { (*agent)->stop([&] { loop.stop(); }); });
  agent = site::Agent::create(loop, std::move(*config));
  if (!agent) return report_error(Exit::bad_input, agent.error());

  const Task<> watchdog = notify_systemd(loop);
  loop.run();
  return Exit::done;
}

}  // namespace

void add_agent(CLI::App& app) {
  const auto flags = std::make_shared<AgentFlags>();
  CLI::App& command = *app.add_subcommand("agent", "Run the edge agent of one site");
  command.add_option("--config", flags->config, "The site's config file")
      ->required()
      ->type_name("FILE");
  command.add_flag("--trace", flags->trace, "Log every frame in hex, with its meaning");
  command.footer(R"(The inventory is read again when its file changes, and on SIGHUP.

Examples:
  panelfleet agent --config hq.yaml
  panelfleet agent --config hq.yaml --trace)");
  on_run(command, [flags] { return run_agent(*flags); });
}

}  // namespace panelfleet::cli
