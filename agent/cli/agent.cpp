#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "cli/subcommands.hpp"

namespace panelfleet::cli {
namespace {

struct AgentFlags {
  std::filesystem::path config;
  bool trace = false;
};

// The process stays the same, so signals and systemd reach the agent.
Exit run_agent(const AgentFlags& flags) {
  const auto program =
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("panelfleet-agent");
  execl(program.c_str(), program.c_str(), flags.config.c_str(), flags.trace ? "--trace" : nullptr,
        nullptr);
  return report_error(Exit::failed,
                      fmt::format("cannot start {}, which must be beside this program: {}",
                                  program.string(), std::generic_category().message(errno)));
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
