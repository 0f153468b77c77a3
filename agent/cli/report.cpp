#include <algorithm>

#include "cli/output.hpp"
#include "cli/records.hpp"
#include "cli/report_on_air.hpp"
#include "cli/table.hpp"
#include "report/reports.hpp"

namespace panelfleet::cli {
namespace {

std::string report_cell(const std::string& column, const report::Cell& cell) {
  const auto* number = std::get_if<double>(&cell);
  if (number != nullptr && column == "availability") return fmt::format("{:.2f}%", *number * 100);
  if (number != nullptr && column.starts_with("hours_")) return fmt::format("{:.2f}", *number);
  return report::to_text(cell);
}

void print_report(report::Sheet sheet, const RecordFlags& flags) {
  if (flags.csv || flags.json) {
    print_sheet(std::move(sheet), flags);
  } else {
    std::vector<std::string> headings = sheet.columns;
    for (std::string& heading : headings) {
      heading = printable(heading);
      for (char& c : heading) c = c == '_' ? ' ' : static_cast<char>(std::toupper(c));
    }
    Table table(std::move(headings));
    for (const report::Row& row : sheet.rows) {
      std::vector<std::string> cells(row.size());
      std::ranges::transform(sheet.columns, row, cells.begin(), report_cell);
      table.add(std::move(cells));
    }
    table.print();
  }
}

Exit run_assets_report(const RecordFlags& flags) {
  const auto choice = to_choice(flags);
  if (!choice) return report_error(Exit::bad_input, choice.error());
  const auto connection =
      BlockingConnection::open(flags.connection, {.panels = true, .states = true});
  if (!connection) return connection.error();
  const auto shares = split_by_site(choice->target, (*connection)->sites());
  if (!shares) return report_error(Exit::bad_input, shares.error());

  Exit status = Exit::done;
  const client::FleetMirror& fleet = (*connection)->fleet();
  for (const auto& [name, share] : *shares) {
    const auto current = fleet.check_current(name);
    if (!current) status = report_error(Exit::failed, current.error() + ", so its rows are stale");
    const auto complete = fleet.check_complete(name);
    if (!complete) status = report_error(Exit::failed, complete.error());
  }
  std::vector<report::Asset> assets = selected_assets(*shares, fleet);
  std::erase_if(assets, [&](const report::Asset& asset) { return !choice->includes(asset.panel); });
  print_report(report::assets(assets), flags);
  return status;
}

Exit run_usage_report(const RecordFlags& flags) {
  v1::Query question;
  question.mutable_usage();
  const auto fetched = fetch_period(flags, question);
  if (!fetched) return fetched.error();
  print_report(report::usage(fetched->records), flags);
  return fetched->status;
}

}  // namespace

void add_report(CLI::App& app) {
  const auto flags = std::make_shared<RecordFlags>();
  auto& command = *app.add_subcommand("report", "Show how the panels did, or list them as assets");
  command.require_subcommand(0, 1);
  on_run(command, [&command] {
    const bool chosen = !command.get_subcommands().empty();
    return chosen ? Exit::done : report_error(Exit::bad_input, command.help("panelfleet"));
  });
  // The subcommands inherit it.
  command.footer(R"(Examples:
  panelfleet report on-air --period last-month --by label:shop --watts 120 --price 0.30
  panelfleet report on-air --period 2026-03 --csv --decimal-comma > march.csv
  panelfleet report assets --csv > assets.csv
  panelfleet report usage --since 30d
  panelfleet report usage --tag lobby --from 2027-01-01 --to 2027-01-31 --json)");

  add_on_air_report(command);

  auto& assets = *command.add_subcommand("assets", "Model, serial number, firmware and hours");
  add_record_flags(assets, *flags);
  on_run(assets, [flags] { return run_assets_report(*flags); });

  auto& usage = *command.add_subcommand(
      "usage", "Hours on, availability, peak temperature, and switches made and missed");
  add_period_flags(usage, flags->period);
  add_record_flags(usage, *flags);
  on_run(usage, [flags] { return run_usage_report(*flags); });
}

}  // namespace panelfleet::cli
