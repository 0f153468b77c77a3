#include "cli/panel_command.hpp"

namespace panelfleet::cli {

void add_maintenance(CLI::App& app) {
  const auto flags = std::make_shared<PanelCommandFlags>();
  const auto period = std::make_shared<NotedPeriodFlags>();
  auto& command =
      *app.add_subcommand("maintenance", "Keep schedules, policies and notifications off panels");
  command.add_option("PANEL", flags->selection.panels, "These panels")->type_name("");
  add_noted_period_flags(command, *period);
  add_panel_command_flags(command, *flags);
  command.footer(R"(Examples:
  panelfleet maintenance lobby-1 --until 17:00 --note 'new bracket'
  panelfleet maintenance --tag wall --except wall-1

`panelfleet release` ends it.)");
  on_run(command, [flags, period] {
    v1::Command message;
    const Expected<> read = read_noted_period(*period, *message.mutable_maintenance());
    return read ? command_panels(message, *flags) : report_error(Exit::bad_input, read.error());
  });
}

}  // namespace panelfleet::cli
