#include "cli/panel_command.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

Exit run_get(PanelCommandFlags flags) {
  v1::Command command;
  for (const std::string& word : flags.words) {
    if (flags.selection.empty()) {
      flags.selection.panels.push_back(word);
    } else if (is_name(fold(word))) {
      command.add_get(fold(word));
    } else {
      return report_error(Exit::bad_input, quote(word) + " is not the name of a setting");
    }
  }
  if (command.get().empty()) {
    return report_error(
        Exit::bad_input,
        "get what? Name settings, as in `panelfleet get lobby-1 volume`. To see all "
        "that is known of a panel, use `panelfleet status lobby-1`");
  }
  command.set_force(flags.force);
  return command_panels(command, flags);
}

}  // namespace

void add_get(CLI::App& app) {
  const auto flags = std::make_shared<PanelCommandFlags>();
  auto& command = *app.add_subcommand("get", "Read settings from panels now");
  command.add_option("WORDS", flags->words, "A panel id, unless --tag or --all; then the settings")
      ->type_name("");
  command.add_flag("--force", flags->force, "Accept the panel that answers, after WRONG_PANEL");
  add_panel_command_flags(command, *flags);
  command.footer(R"(Examples:
  panelfleet get lobby-1 volume
  panelfleet get lobby-1,lobby-2 power source
  panelfleet get --tag wall operating_hours --json)");
  on_run(command, [flags] { return run_get(*flags); });
}

}  // namespace panelfleet::cli
