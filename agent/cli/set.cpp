#include "bus/decode.hpp"
#include "cli/panel_command.hpp"
#include "cli/time_flags.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

struct SetFlags {
  PanelCommandFlags common;
  bool broadcast = false;
  std::string hold_until;
};

Expected<> add_assignment(std::string_view word, v1::Command& command) {
  const size_t equals = word.find('=');
  const std::string name = fold(word.substr(0, equals));
  if (!is_name(name) || equals + 1 == word.size()) {
    return fail("{} is not SETTING=VALUE, such as volume=20", quote(word));
  }
  if (command.set().contains(name)) return fail("{} is given twice", name);
  auto value = bus::bare_value(word.substr(equals + 1));
  if (!value) return fail("{}: {}", name, value.error());
  (*command.mutable_set())[name] = std::move(*value);
  return {};
}

Exit run_set(SetFlags flags) {
  v1::Command command;
  for (const std::string& word : flags.common.words) {
    if (!word.contains('=')) {
      flags.common.selection.panels.push_back(word);
    } else if (const auto added = add_assignment(word, command); !added) {
      return report_error(Exit::bad_input, added.error());
    }
  }
  if (command.set().empty()) {
    return report_error(Exit::bad_input,
                        "set what? Write SETTING=VALUE, as in `panelfleet set lobby-1 power=on`");
  }
  command.set_force(flags.common.force);
  command.set_broadcast(flags.broadcast);
  if (!flags.hold_until.empty()) {
    const auto until = parse_future_time(flags.hold_until);
    if (!until) return report_error(Exit::bad_input, "--hold-until: " + until.error());
    *command.mutable_hold_until() = to_timestamp(*until);
  }
  return command_panels(command, flags.common);
}

}  // namespace

void add_set(CLI::App& app) {
  const auto flags = std::make_shared<SetFlags>();
  auto& command = *app.add_subcommand("set", "Switch panels or change their settings");
  command.add_option("WORDS", flags->common.words, "Panel ids, and SETTING=VALUE pairs")
      ->type_name("");
  command.add_flag("--force", flags->common.force,
                   "Even if it resets a panel, may leave it unable to wake, or reaches another");
  command.add_flag("--broadcast", flags->broadcast, "Switch each daisy chain with one frame");
  command
      .add_option("--hold-until", flags->hold_until, "Outrank schedules and policies until then")
      ->type_name("TIME");
  add_panel_command_flags(command, flags->common);
  command.footer(R"(Examples:
  panelfleet set lobby-1 power=on source=hdmi2
  panelfleet set --tag lobby power=off
  panelfleet set --all volume=20
  panelfleet set wall-1 wall-2 power=on --hold-until 23:00
  panelfleet set --tag shop --except-tag spare volume=30% --hold-until 3h

`panelfleet profiles NAME` lists the settings of each family.)");
  on_run(command, [flags] { return run_set(*flags); });
}

}  // namespace panelfleet::cli
