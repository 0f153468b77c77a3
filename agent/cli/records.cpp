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
std::map<std::string, SiteView> with_former_panels(Connection& connection,
                                                   const v1::Target& target) {
  std::map<std::string, SiteView> sites = connection.sites();
  for (const std::string& id : target.panels()) {
    const auto has_it = [&](const auto& site) { return site.second.panels.contains(id); };
    if (std::ranges::any_of(sites, has_it)) continue;
    v1::Query any;
    any.mutable_events()->set_panel(id);
    any.mutable_events()->set_limit(1);
    for (auto& [name, site] : sites) {
      const auto answer = connection.ask(name, any);
      if (!answer || !answer->events().empty()) site.panels[id].set_id(id);
    }
  }
  return sites;
}

Expected<> fetch_pages(Connection& connection, const std::string& site,
                       const std::vector<v1::Query>& queries, size_t enough,
                       std::vector<v1::Answer>& pages) {
  for (std::optional<v1::Query> query : queries) {
    for (size_t events = 0; query && events < enough;) {
      auto page = connection.ask(site, *query);
      if (!page) return std::unexpected(page.error());
      events += page->events().size();
      query = report::next_page(std::move(*query), *page);
      pages.push_back(std::move(*page));
    }
  }
  return {};
}

}  // namespace

void add_record_flags(CLI::App& command, RecordFlags& flags) {
  command.add_option("PANEL", flags.selection.panels, "Only these panels")->type_name("");
  add_tag_flag(command, flags.selection);
  auto* csv = command.add_flag("--csv", flags.csv, "Print CSV, for a spreadsheet");
  command.add_flag("--json", flags.json, "Print each row as a line of JSON")->excludes(csv);
  add_connection_flags(command, flags.connection);
}

std::expected<Records, Exit> fetch_records(const RecordFlags& flags, const v1::Query& question,
                                           size_t enough) {
  const auto target = to_target(flags.selection);
  if (!target) return std::unexpected(complain(Exit::bad_input, target.error()));
  const auto period = to_period(flags.period);
  if (!period) return std::unexpected(complain(Exit::bad_input, period.error()));
  const auto connection = Connection::open(flags.connection, {.panels = !target->all()});
  if (!connection) return std::unexpected(connection.error());
  const auto shares = split_by_site(*target, with_former_panels(**connection, *target));
  if (!shares) return std::unexpected(complain(Exit::bad_input, shares.error()));

  Records records{.many_sites = (*connection)->sites().size() > 1};
  for (const auto& [site, share] : *shares) {
    const auto queries = narrow_query(question, share, *period);
    const auto fetched = fetch_pages(**connection, site, queries, enough, records.pages);
    if (fetched) continue;
    remark(fmt::format("{}; the records of {} are missing", fetched.error(), site));
    records.status = Exit::failed;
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
  emit(report::to_csv(sheet));
}

std::string event_cause(const v1::Event& event) {
  if (event.user().empty()) return event.cause();
  return fmt::format("{} by {}", event.cause().substr(0, event.cause().find(':')), event.user());
}

}  // namespace panelfleet::cli
