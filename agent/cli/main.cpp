#include <fmt/core.h>

#include <utility>

#include "cli/subcommands.hpp"
#include "core/log.hpp"
#include "core/version.hpp"

namespace panelfleet::cli {

void on_run(CLI::App& command, std::function<Exit()> action) {
  command.callback([action = std::move(action)] {
    const Exit status = action();
    if (status != Exit::done) throw CLI::RuntimeError(std::to_underlying(status));
  });
}

Exit report_error(Exit status, std::string_view message) {
  fmt::print(stderr, "{}\n", message);
  return status;
}

namespace {

void add_subcommands(CLI::App& app) {
  add_up(app);

  add_agent(app);

  add_console(app);
  add_notify(app);

  add_status(app);
  add_get(app);
  add_set(app);
  add_maintenance(app);
  add_silence(app);
  add_release(app);
  add_history(app);
  add_report(app);
  add_watch(app);

  add_schedule(app);
  add_policy(app);
  add_panel(app);

  add_check(app);

  add_probe(app);
  add_profiles(app);
  add_simulate(app);

  add_backup(app);
}

Exit run_program(int argc, char** argv) {
  log::start(log::Level::info);

  CLI::App app("Panelfleet manages fleets of commercial displays over MQTT.", "panelfleet");
  app.set_version_flag("--version", fmt::format("panelfleet {}", version()));
  app.require_subcommand(0, 1);
  app.footer(R"(Examples:
  panelfleet up                        try it on simulated panels
  panelfleet up panels.csv             run your own
  panelfleet status                    is it on?
  panelfleet set --help                every subcommand has examples

Exit status: 0 done, 1 some panel failed, 2 bad usage or input.)");
  add_subcommands(app);

  try {
    app.parse(argc, argv);
  } catch (const CLI::RuntimeError& error) {
    return static_cast<Exit>(error.get_exit_code());
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? Exit::done : Exit::bad_input;
  }
  return app.get_subcommands().empty() ? report_error(Exit::bad_input, app.help()) : Exit::done;
}

}  // namespace
}  // namespace panelfleet::cli

int main(int argc, char** argv) {
  using panelfleet::cli::Exit;
  try {
    return std::to_underlying(panelfleet::cli::run_program(argc, argv));
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    std::fputc('\n', stderr);
    return std::to_underlying(Exit::failed);
  }
}
