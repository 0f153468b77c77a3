#include "cli/records.hpp"

#include <unistd.h>

#include <algorithm>

#include "cli/table.hpp"
#include "core/target.hpp"
#include "report/reports.hpp"

namespace panelfleet::cli {
namespace {

// A query takes one panel or one tag, so a target may need several.
std::vector<v1::Query> narrow_query(const v1::Query& question, const v1::Target& target,
                                    const PeriodBounds& period) {
  std::vector<v1::Query> queries;
  const auto add = [&](const std::string& panel, const std::string& tag) {
    const auto narrow = [&](auto& part) {
      part.set_panel(panel);
      part.set_tag(tag);
      if (period.from) *part.mutable_from() = to_timestamp(*period.from);
      if (period.to) *part.mutable_to() = to_timestamp(*period.to);
    };
    v1::Query& query = queries.emplace_back(question);
    query.has_events() ? narrow(*query.mutable_events()) : narrow(*query.mutable_usage());
  };
  if (target.all()) add("", "");
  for (const std::string& panel : target.panels()) add(panel, "");
  for (const std::string& tag : target.tags()) add("", tag);
  return queries;
}

// A panel that has left the inventory keeps its history, so each site is asked if it has any.
client::ByName<client::SiteMirror> with_former_panels(BlockingConnection& connection,
                                                      const v1::Target& target) {
  client::ByName<client::SiteMirror> sites = connection.sites();
  for (const std::string& id : target.panels()) {
    const auto has_it = [&](const auto& site) { return site.second.panels.contains(id); };
    if (std::ranges::any_of(sites, has_it)) continue;
    v1::Query any;
    any.mutable_events()->set_panel(id);
    any.mutable_events()->set_limit(1);
    for (auto& [name, site] : sites) {
      const auto pages = connection.fetch_pages(name, any, 1);
      if (!pages || client::row_count(*pages) > 0) site.panels[id].set_id(id);
    }
  }
  return sites;
}

}  // namespace

void add_record_flags(CLI::App& command, RecordFlags& flags) {
  command.add_option("PANEL", flags.selection.panels, "Only these panels")->type_name("");
  add_selection_flags(command, flags.selection);
  auto* csv = command.add_flag("--csv", flags.csv, "Print CSV, for a spreadsheet");
  command.add_flag("--json", flags.json, "Print each row as a line of JSON")->excludes(csv);
  add_connection_flags(command, flags.connection);
}

std::expected<Records, Exit> fetch_records(const RecordFlags& flags, const v1::Query& question,
                                           int enough) {
  const auto target = to_target(flags.selection);
  if (!target) return std::unexpected(report_error(Exit::bad_input, target.error()));
  const auto period = to_period(flags.period);
  if (!period) return std::unexpected(report_error(Exit::bad_input, period.error()));
  const auto connection = BlockingConnection::open(
      flags.connection, {.panels = !target->all() || is_narrowed(*target)});
  if (!connection) return std::unexpected(connection.error());
  const auto sites = with_former_panels(**connection, *target);
  const auto shares = split_by_site(*target, sites);
  if (!shares) return std::unexpected(report_error(Exit::bad_input, shares.error()));

  Records records{.many_sites = (*connection)->sites().size() > 1};
  for (const auto& [site, share] : *shares) {
    for (const v1::Query& query :
         narrow_query(question, without_narrowing(share, sites.at(site)), *period)) {
      auto pages = (*connection)->fetch_pages(site, query, enough);
      if (!pages) {
        print_stderr(fmt::format("{}; the records of {} are missing", pages.error(), site));
        records.status = Exit::failed;
        break;
      }
      std::ranges::move(*pages, std::back_inserter(records.pages));
    }
  }
  return records;
}

void print_csv(report::Sheet sheet) {
  if (isatty(STDOUT_FILENO) == 1) {
    for (report::Row& row : sheet.rows) {
      for (report::Cell& cell : row) {
        if (auto* text = std::get_if<std::string>(&cell)) *text = printable(*text);
      }
    }
  }
  print_stdout(report::to_csv(sheet));
}

std::string event_cause(const v1::Event& event) {
  if (event.user().empty()) return event.cause();
  return fmt::format("{} by {}", event.cause().substr(0, event.cause().find(':')), event.user());
}

}  // namespace panelfleet::cli
