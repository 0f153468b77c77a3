#include "cli/panel_command.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/output.hpp"
#include "cli/table.hpp"
#include "cli/troubleshooting.hpp"
#include "core/text.hpp"
#include "schedule/wording.hpp"

namespace panelfleet::cli {
namespace {

// Whoever names one panel does not mean its namesakes in other buildings.
Expected<> check_unambiguous(const std::map<std::string, v1::Target>& shares) {
  std::map<std::string, std::string> site_of;
  for (const auto& [site, share] : shares) {
    for (const std::string& id : share.panels()) {
      const std::string& first = site_of.try_emplace(id, site).first->second;
      if (first == site) continue;
      return fail("sites {} and {} both have a panel {}; choose with --site, or say --site all",
                  first, site, quote(id));
    }
  }
  return {};
}

std::string result_note(const v1::Result& result, bool setting) {
  std::vector<std::string> notes;
  if (!result.detail().empty()) notes.push_back(result.detail());
  if (notes.empty() && setting && !result.verified()) notes.emplace_back("not read back");
  if (result.can_force()) notes.emplace_back("--force overrides this");
  if (result.not_logged()) notes.emplace_back("not logged: the database cannot be written");
  return fmt::to_string(fmt::join(notes, "; "));
}

void print_results(std::vector<v1::Result> results, bool setting, bool many_sites) {
  std::ranges::sort(results, {}, [](const auto& one) { return std::tie(one.site(), one.panel()); });
  Table table({"SITE", "PANEL", "OUTCOME", "VALUES", "NOTE"});
  for (const v1::Result& result : results) {
    table.add({many_sites ? result.site() : "", result.panel(),
               v1::Result::Outcome_Name(result.outcome()), schedule::settings_text(result.values()),
               result_note(result, setting)});
  }
  table.print();
  if (results.size() < 2) return;
  const auto good = std::ranges::count(results, v1::Result::OK, &v1::Result::outcome);
  print_stdout(fmt::format("\n{} of {} OK\n", good, results.size()));
}

}  // namespace

void add_panel_command_flags(CLI::App& command, PanelCommandFlags& flags) {
  add_selection_flags(command, flags.selection);
  command.add_flag("--all", flags.selection.all, "Every panel");
  command.add_flag("--json", flags.json, "Print each Result as a line of JSON, as it comes");
  add_connection_flags(command, flags.connection);
}

void add_noted_period_flags(CLI::App& command, NotedPeriodFlags& flags) {
  command
      .add_option("--until", flags.until, "Such as 2h, 17:00 or a date; default: until released")
      ->type_name("TIME");
  command.add_option("--note", flags.note, "Why, for those who see it");
}

Exit command_panels(const v1::Command& command, const PanelCommandFlags& flags) {
  if (flags.selection.empty()) {
    return report_error(Exit::bad_input, "which panels? Name them, or give --tag TAG or --all");
  }
  const auto target = to_target(flags.selection);
  if (!target) return report_error(Exit::bad_input, target.error());
  const auto connection = BlockingConnection::open(flags.connection, {.panels = true});
  if (!connection) return connection.error();
  const auto shares = split_by_site(*target, (*connection)->sites());
  if (!shares) return report_error(Exit::bad_input, shares.error());
  if (const auto clear = check_unambiguous(*shares); !clear && flags.connection.site.empty()) {
    return report_error(Exit::bad_input, clear.error());
  }

  client::ByName<v1::Command> commands;
  for (const auto& [site, share] : *shares) *(commands[site] = command).mutable_target() = share;
  std::vector<v1::Result> results;
  std::set<Symptom> symptoms;
  const Exit status = (*connection)->run(std::move(commands), [&](const v1::Result& result) {
    if (const auto symptom = symptom_of(command, result)) symptoms.insert(*symptom);
    if (flags.json) {
      print_json(result);
    } else {
      results.push_back(result);
    }
  });
  print_results(std::move(results), !command.set().empty(), (*connection)->sites().size() > 1);
  point_to_troubleshooting(symptoms);
  return status;
}

}  // namespace panelfleet::cli
