#include <fmt/format.h>

#include "cli/panel_command.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

struct SilenceFlags {
  PanelCommandFlags common;
  NotedPeriodFlags period;
  std::vector<std::string> alerts;
};

Expected<v1::PanelState::Alert> alert_named(const std::string& word) {
  const auto& type = *v1::PanelState::Alert_descriptor();
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) {
    const auto& alert = *type.value(i);
    if (fold(alert.name()) == fold(word)) return static_cast<v1::PanelState::Alert>(alert.number());
    names.push_back(alert.name());
  }
  return fail("--alert: {} is none of {}", quote(word), fmt::join(names, ", "));
}

Exit run_silence(const SilenceFlags& flags) {
  v1::Command command;
  for (const std::string& word : flags.alerts) {
    const auto alert = alert_named(word);
    if (!alert) return report_error(Exit::bad_input, alert.error());
    command.mutable_silence()->add_alerts(*alert);
  }
  const Expected<> read = read_noted_period(flags.period, *command.mutable_silence());
  return read ? command_panels(command, flags.common) : report_error(Exit::bad_input, read.error());
}

}  // namespace

void add_silence(CLI::App& app) {
  const auto flags = std::make_shared<SilenceFlags>();
  auto& command = *app.add_subcommand("silence", "Notify nobody of some panels' alerts");
  command.add_option("PANEL", flags->common.selection.panels, "These panels")->type_name("");
  command.add_option("--alert", flags->alerts, "Only this alert; may be repeated")
      ->type_name("ALERT")
      ->delimiter(',')
      ->allow_extra_args(false);
  add_noted_period_flags(command, flags->period);
  add_panel_command_flags(command, flags->common);
  command.footer(R"(Examples:
  panelfleet silence lobby-1 --alert NO_SIGNAL --until 3d --note 'player ordered'
  panelfleet silence --tag spare

The alerts still stand, and schedules still run. `panelfleet release` ends it.)");
  on_run(command, [flags] { return run_silence(*flags); });
}

}  // namespace panelfleet::cli
