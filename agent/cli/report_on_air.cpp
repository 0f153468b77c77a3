#include "cli/report_on_air.hpp"

#include <cmath>

#include "cli/output.hpp"
#include "cli/records.hpp"
#include "cli/table.hpp"
#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::cli {
namespace {

using ReportRow = v1::Report::Row;

struct OnAirFlags {
  RecordFlags common;
  std::string by;
  std::string watts;
  std::string price;
};

// Halves go up, as they do in the console's page.
std::string figure(bool known, double number, int digits, std::string_view unit = "") {
  const double scale = std::pow(10, digits);
  return known ? fmt::format("{:.{}f}{}", std::round(number * scale) / scale, digits, unit) : "";
}

std::string percent(bool known, double share) { return figure(known, share * 100, 1, "%"); }

Table figures_table(std::string first_heading) {
  return Table({std::move(first_heading), "SITE", "NAME", "PANELS", "ON AIR", "MISSED", "UNKNOWN",
                "HOURS WANTED", "HOURS ON", "KWH", "KWH SAVED", "COST", "COST SAVED"});
}

void add_figures(Table& table, const ReportRow& row, bool with_site) {
  const v1::Panel& panel = row.panel();
  const std::string name = row.name().empty() ? "(none)" : row.name();
  table.add({row.has_panel() ? panel.id() : name, with_site ? panel.site() : "", panel.name(),
             row.has_panel() ? "" : fmt::to_string(row.panels()),
             percent(row.has_on_air(), row.on_air()), percent(row.has_missed(), row.missed()),
             percent(row.has_unknown(), row.unknown()), figure(true, row.hours().wanted_on(), 1),
             figure(true, row.hours_on(), 1), figure(row.has_used_kwh(), row.used_kwh(), 1),
             figure(row.has_saved_kwh(), row.saved_kwh(), 1),
             figure(row.has_used_cost(), row.used_cost(), 2),
             figure(row.has_saved_cost(), row.saved_cost(), 2)});
}

void print_summary(const v1::Report& report) {
  const ReportRow& total = report.total();
  const v1::WantedHours& hours = total.hours();
  std::string text = fmt::format("{}, {}\n\n", report.title(), counted(total.panels(), "panel"));
  const auto time = [](double amount) { return figure(true, amount, 1, " h"); };
  const auto estimate = [](double kwh) { return "an estimated " + figure(true, kwh, 1, " kWh"); };
  if (total.has_on_air()) {
    text += fmt::format(
        "On air   {} of the {} wanted\n"
        "Missed   {}: {} dark, {} unreachable, {} with no signal\n"
        "Unknown  {}: {}\n",
        percent(true, total.on_air()), time(hours.wanted_on()), percent(true, total.missed()),
        time(hours.dark()), time(hours.unreachable()), time(hours.no_signal()),
        percent(true, total.unknown()), time(hours.unknown()));
  } else {
    text += "On air   no score\n";
  }
  if (total.has_used_kwh()) {
    text += "Energy   " + estimate(total.used_kwh());
    text += total.has_used_cost() ? ", costing " + figure(true, total.used_cost(), 2, "\n") : "\n";
  }
  if (total.has_saved_kwh()) {
    text += "Saved    " + estimate(total.saved_kwh()) + " against always on";
    text += total.has_saved_cost() ? ", worth " + figure(true, total.saved_cost(), 2, "\n") : "\n";
  }
  print_stdout(text);
}

void print_chart(const v1::Report& report) {
  constexpr double width = 40;
  Table table({"WHEN", "ON AIR", "# on air, x missed, ? unknown"});
  for (const ReportRow& bar : report.chart()) {
    const auto marks = [&](double share) {
      return static_cast<size_t>(std::lround(share * width));
    };
    std::string drawn(marks(bar.on_air()), '#');
    drawn.resize(marks(bar.on_air() + bar.missed()), 'x');
    drawn.resize(marks(bar.has_on_air() ? 1 : 0), '?');
    table.add({bar.name(), percent(bar.has_on_air(), bar.on_air()), drawn});
  }
  print_stdout("\n");
  table.print();
}

void print_rows(std::string heading, const google::protobuf::RepeatedPtrField<ReportRow>& rows,
                bool with_site) {
  if (rows.empty()) return;
  Table table = figures_table(std::move(heading));
  for (const ReportRow& row : rows) add_figures(table, row, with_site);
  print_stdout("\n");
  table.print();
}

Exit run_on_air_report(const OnAirFlags& flags) {
  const auto options = report::read_on_air_options(flags.by, flags.watts, flags.price);
  if (!options) return report_error(Exit::bad_input, options.error());
  const auto period = to_local_period(flags.common.period);
  if (!period) return report_error(Exit::bad_input, period.error());
  auto fetched = fetch_records(flags.common, report::on_air_query(*period));
  if (!fetched) return fetched.error();
  // The missing sites have been named already.
  fetched->records.offline.clear();
  fetched->records.failed.clear();
  const v1::Report made = report::on_air(fetched->records, *period, *options);

  if (flags.common.csv || flags.common.json) {
    print_sheet(report::on_air_sheet(made, *options), flags.common);
  } else {
    const bool by_panel = options->grouping == report::OnAirOptions::Grouping::panel;
    print_summary(made);
    if (made.total().has_on_air()) print_chart(made);
    print_rows("WORST", made.worst(), fetched->many_sites);
    print_rows(by_panel ? "PANEL" : "GROUP", made.rows(), fetched->many_sites);
  }
  for (const std::string& note : made.notes()) print_stderr(note);
  return fetched->status;
}

}  // namespace

void add_on_air_report(CLI::App& report) {
  const auto flags = std::make_shared<OnAirFlags>();
  auto& command = *report.add_subcommand(
      "on-air", "How much of their wanted time panels were on, and an estimate of their energy");
  add_period_flags(command, flags->common.period);
  command.add_option("--by", flags->by, "A row for each panel, site, tag or label:NAME, or fleet")
      ->type_name("GROUP");
  command.add_option("--watts", flags->watts, "The draw of panels whose inventory gives none")
      ->type_name("NUMBER");
  command.add_option("--price", flags->price, "The price of a kWh")->type_name("NUMBER");
  add_record_flags(command, flags->common);
  on_run(command, [flags] { return run_on_air_report(*flags); });
}

}  // namespace panelfleet::cli
