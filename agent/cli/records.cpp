#include "cli/records.hpp"

#include <unistd.h>

#include <algorithm>

#include "cli/output.hpp"
#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::cli {
namespace {

// A panel that has left the inventory keeps its history, so each site is asked if it has any.
client::ByName<client::SiteMirror> with_former_panels(BlockingConnection& connection,
                                                      const v1::Target& target) {
  client::ByName<client::SiteMirror> sites = connection.sites();
  for (const std::string& id : target.panels()) {
    const auto has_it = [&](const auto& site) { return site.second.panels.contains(id); };
    if (std::ranges::any_of(sites, has_it)) continue;
    client::GatherRequest any{.enough = 1};
    any.choice.target.add_panels(id);
    any.question.mutable_events()->set_limit(1);
    const report::Records found = connection.gather(any);
    if (client::row_count(found.pages) > 0 || !found.missing_sites().empty()) {
      sites.begin()->second.panels[id].set_id(id);
    }
  }
  return sites;
}

}  // namespace

void add_record_flags(CLI::App& command, RecordFlags& flags) {
  command.add_option("PANEL", flags.selection.panels, "Only these panels")->type_name("");
  add_selection_flags(command, flags.selection);
  command
      .add_option("--label", flags.label, "Of those, only the ones with this, as in shop=Bremen")
      ->type_name("NAME=TEXT");
  auto* csv = command.add_flag("--csv", flags.csv, "Print CSV, for a spreadsheet");
  command
      .add_flag("--decimal-comma", flags.decimal_comma, "In CSV, write 1,5 and put ; between cells")
      ->needs(csv);
  command.add_flag("--json", flags.json, "Print each row as a line of JSON")->excludes(csv);
  add_connection_flags(command, flags.connection);
}

Expected<client::PanelChoice> to_choice(const RecordFlags& flags) {
  const auto target = to_target(flags.selection);
  if (!target) return std::unexpected(target.error());
  client::PanelChoice choice{.target = *target};
  const Expected<> labelled = choice.set_label(flags.label);
  if (!labelled) return fail("--label: {}", labelled.error());
  return choice;
}

std::expected<FetchedRecords, Exit> fetch_records(const RecordFlags& flags,
                                                  const v1::Query& question, int enough) {
  const auto choice = to_choice(flags);
  if (!choice) return std::unexpected(report_error(Exit::bad_input, choice.error()));
  const auto connection = BlockingConnection::open(flags.connection, {.panels = true});
  if (!connection) return std::unexpected(connection.error());
  const auto known =
      split_by_site(choice->target, with_former_panels(**connection, choice->target));
  if (!known) return std::unexpected(report_error(Exit::bad_input, known.error()));

  FetchedRecords fetched{
      .records = (*connection)->gather({.choice = *choice, .question = question, .enough = enough}),
      .many_sites = (*connection)->sites().size() > 1};
  if (!choice->label.empty() && fetched.records.panels.empty()) {
    return std::unexpected(
        report_error(Exit::bad_input,
                     fmt::format("no panel has the label {}; `panelfleet report assets` lists them",
                                 quote(flags.label))));
  }
  for (const std::string& sentence : fetched.records.missing_sites()) {
    print_stderr(sentence);
    fetched.status = Exit::failed;
  }
  return fetched;
}

std::expected<FetchedRecords, Exit> fetch_period(const RecordFlags& flags, v1::Query question,
                                                 int enough) {
  const auto period = to_period(flags.period);
  if (!period) return std::unexpected(report_error(Exit::bad_input, period.error()));
  report::set_bounds(question, period->from, period->to);
  return fetch_records(flags, question, enough);
}

void print_sheet(report::Sheet sheet, const RecordFlags& flags) {
  if (isatty(STDOUT_FILENO) == 1) {
    for (std::string& column : sheet.columns) column = printable(column);
    for (report::Row& row : sheet.rows) {
      for (report::Cell& cell : row) {
        if (auto* text = std::get_if<std::string>(&cell)) *text = printable(*text);
      }
    }
  }
  const auto mark = flags.decimal_comma ? report::DecimalMark::comma : report::DecimalMark::point;
  print_stdout(flags.json ? report::to_json_lines(sheet) : report::to_csv(sheet, mark));
}

std::string event_cause(const v1::Event& event) {
  if (event.user().empty()) return event.cause();
  return fmt::format("{} by {}", event.cause().substr(0, event.cause().find(':')), event.user());
}

}  // namespace panelfleet::cli
