#include "cli/panel_command.hpp"

namespace panelfleet::cli {

void add_release(CLI::App& app) {
  const auto flags = std::make_shared<PanelCommandFlags>();
  auto& command = *app.add_subcommand("release", "End holds, maintenance and silence");
  command.add_option("PANEL", flags->selection.panels, "These panels")->type_name("");
  add_panel_command_flags(command, *flags);
  command.footer(R"(Examples:
  panelfleet release lobby-1
  panelfleet release --tag lobby

Schedules and policies take the panels back at once, and may switch them.)");
  on_run(command, [flags] {
    v1::Command message;
    message.set_release(true);
    return command_panels(message, *flags);
  });
}

}  // namespace panelfleet::cli
