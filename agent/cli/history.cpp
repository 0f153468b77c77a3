#include <algorithm>
#include <set>

#include "cli/output.hpp"
#include "cli/records.hpp"
#include "cli/table.hpp"
#include "report/reports.hpp"

namespace panelfleet::cli {
namespace {

struct HistoryFlags {
  RecordFlags common;
  std::string user;
  std::string kind;
  std::string cause;
  int last = 0;
  bool all = false;
  bool oldest_first = false;
};

// A silence in the history must not pass for a time in which nothing happened.
void print_gaps(const std::vector<v1::Answer>& pages) {
  std::set<std::string> lines;
  for (const v1::Answer& page : pages) {
    for (const v1::Period& gap : page.unobserved()) {
      lines.insert(fmt::format("site {} was not observed from {} to {}", page.site(),
                               local_time(to_wall_time(gap.from())),
                               local_time(to_wall_time(gap.to()))));
    }
  }
  for (const std::string& line : lines) print_stderr(line);
}

void print_history_table(const std::vector<v1::Event>& events, bool many_sites) {
  Table table({"TIME", "SITE", "PANEL", "CAUSE", "EVENT"});
  for (const v1::Event& event : events) {
    table.add({local_time(to_wall_time(event.at())), many_sites ? event.site() : "", event.panel(),
               event_cause(event), report::describe(event)});
  }
  table.print();
}

Exit run_history(const HistoryFlags& flags) {
  const RecordFlags& common = flags.common;
  const bool table = !common.csv && !common.json;
  const bool glance = table && flags.last == 0 && !flags.all && common.period.empty();
  constexpr int at_a_glance = 100;
  int wanted = flags.last > 0 ? flags.last : INT_MAX;
  if (glance) wanted = at_a_glance;

  auto question = report::history_query(flags.user, flags.kind, flags.cause);
  if (!question) return report_error(Exit::bad_input, question.error());
  question->mutable_events()->set_newest_first(wanted != INT_MAX);
  question->mutable_events()->set_limit(std::min(wanted, 1000));
  const auto fetched = fetch_period(common, *question, wanted);
  if (!fetched) return fetched.error();
  auto events = report::events_in_order(fetched->records.pages);
  if (std::ssize(events) > wanted) events.erase(events.begin(), events.end() - wanted);

  if (common.json) {
    for (const v1::Event& event : events) print_json(event);
  } else if (common.csv) {
    print_sheet(report::history(events, fetched->records), common);
  } else {
    if (!flags.oldest_first) std::ranges::reverse(events);
    print_history_table(events, fetched->many_sites);
    if (events.empty() && fetched->status == Exit::done) print_stderr("no events");
    if (glance && std::ssize(events) == wanted) {
      print_stderr(
          fmt::format("these are the last {}; for more, give --since, --last or --all", wanted));
    }
    print_gaps(fetched->records.pages);
  }
  return fetched->status;
}

}  // namespace

void add_history(CLI::App& app) {
  const auto flags = std::make_shared<HistoryFlags>();
  auto& command = *app.add_subcommand("history", "Show what happened and who did it, newest first");
  add_period_flags(command, flags->common.period);
  command.add_option("--user", flags->user, "Only this user's commands")->type_name("NAME");
  command.add_option("--kind", flags->kind, "Only change, command or alert")->type_name("KIND");
  command.add_option("--cause", flags->cause, "Such as schedule, schedule:NAME, command or panel")
      ->type_name("CAUSE");
  auto* last = command.add_option("--last", flags->last, "Only the latest N events")
                   ->type_name("N")
                   ->check(CLI::Range(1, 1'000'000'000).description(""));
  command.add_flag("--all", flags->all, "Go back to the first event")->excludes(last);
  command.add_flag("--oldest-first", flags->oldest_first,
                   "The order that CSV and JSON always have");
  add_record_flags(command, flags->common);
  command.footer(R"(Examples:
  panelfleet history                   the last 100 events
  panelfleet history lobby-1 --since 7d
  panelfleet history --user anna --period last-week
  panelfleet history --tag lobby --from 2027-01-01 --to 2027-01-31 --csv > january.csv)");
  on_run(command, [flags] { return run_history(*flags); });
}

}  // namespace panelfleet::cli
