#include <fmt/format.h>

#include <memory>
#include <ranges>

#include "cli/output.hpp"
#include "cli/rule_commands.hpp"
#include "cli/schedule_flags.hpp"
#include "cli/table.hpp"
#include "cli/time_flags.hpp"
#include "core/text.hpp"
#include "schedule/calendar.hpp"
#include "schedule/wording.hpp"

namespace panelfleet::cli {
namespace {

struct PreviewFlags {
  ScheduleFlags source;
  std::string from;
  int days = 7;
  bool json = false;
};

std::string schedule_options_text(const v1::Schedule& stored) {
  std::vector<std::string> words;
  if (stored.priority() != 0) words.push_back(fmt::format("priority {}", stored.priority()));
  if (stored.has_stagger()) {
    words.push_back("stagger " + format_duration(schedule::stagger_of(stored)));
  }
  if (stored.enforce()) words.emplace_back("enforce");
  if (stored.mirror()) words.emplace_back("mirror");
  return fmt::format("{}", fmt::join(words, ", "));
}

std::string schedule_power_text(schedule::Power power, const google::protobuf::Timestamp* time,
                                std::string_view link) {
  std::string text = fold(v1::PanelState::Power_Name(power));
  return time == nullptr ? text
                         : fmt::format("{} {} {}", text, link, local_time(to_wall_time(*time)));
}

// Says why the days of a preview that an exception closes have no switch.
void print_exceptions(const v1::Schedule& written, cctz::civil_day first, int days) {
  bool any = false;
  for (const v1::Schedule::Exception& exception : written.exceptions()) {
    const schedule::DateRange range = schedule::DateRange::of(exception).value();
    const auto applies = [&](int day) { return range.contains(first + day); };
    if (std::ranges::none_of(std::views::iota(0, days), applies)) continue;
    if (!std::exchange(any, true)) print_stdout("\n");
    print_line(schedule::exception_text(exception));
  }
}

Exit schedule_preview(PreviewFlags arguments) {
  std::optional<cctz::civil_day> first;
  if (!arguments.from.empty()) {
    const auto day = schedule::parse_date(arguments.from);
    if (!day) return report_error(Exit::bad_input, "--from: " + day.error());
    first = *day;
  }
  arguments.source.rule.selection.all = true;  // Flags need say no more than the times.
  arguments.source.rule.name = "preview";
  const Expected<v1::Schedule> written = read_schedule(arguments.source, first);
  if (!written) return report_error(Exit::bad_input, written.error());
  const auto calendar = schedule::Calendar::of(*written);
  if (!calendar) return report_error(Exit::bad_input, calendar.error());

  if (!first) first = cctz::civil_day(calendar->local(current_time()));
  const WallTime from = calendar->instant(*first);
  const WallTime to = calendar->instant(*first + arguments.days);

  if (arguments.json) {
    for (const schedule::ScheduledChange& change : calendar->switches(from, to)) {
      print_json(schedule::to_switch(change));
    }
    return Exit::done;
  }
  const std::vector<schedule::ScheduledChange> changes = calendar->changes(from, to);
  if (changes.empty()) {
    const auto edge = calendar->position(from).edge;
    fmt::print("No switch in those days{}.\n",
               edge ? "; the panels stay " + schedule_power_text(edge->power, nullptr, "") : "");
  }
  Table table({"DAY", "TIME", "POWER", "SETTINGS"});
  for (const schedule::ScheduledChange& change : changes) {
    const char* time = calendar->local(change.at).second() == 0 ? "%H:%M %Z" : "%H:%M:%S %Z";
    table.add({cctz::format("%a %Y-%m-%d", change.at, calendar->zone()),
               cctz::format(time, change.at, calendar->zone()),
               change.kind == schedule::ScheduledChange::Kind::settings
                   ? ""
                   : schedule_power_text(change.power, nullptr, ""),
               schedule::settings_text(change.set)});
  }
  table.print();
  print_exceptions(*written, *first, arguments.days);
  return Exit::done;
}

void print_schedule(const v1::Schedule& stored, const client::SiteMirror& site) {
  print_field("time zone", schedule::zone_text(stored.timezone()));
  print_field("week", schedule::windows_text(stored.windows()));
  for (const auto& exception : stored.exceptions())
    print_field("exception", schedule::exception_text(exception));
  print_field("options", schedule_options_text(stored));

  Table table({"PANEL", "NEXT SWITCH", "HOLD", "MIRROR"});
  bool governs = false;
  for (const auto& [id, state] : site.states) {
    if (state.schedule() != stored.name()) continue;
    governs = true;
    const auto& next = state.next_switch();
    const auto& hold = state.hold();
    table.add({id, next.has_at() ? schedule_power_text(next.power(), &next.at(), "at") : "",
               state.has_hold()
                   ? schedule_power_text(hold.power(), hold.has_until() ? &hold.until() : nullptr,
                                         "until")
                   : "",
               state.mirror()});
  }
  fmt::print("\n{}", governs ? "" : "It governs no panel.\n");
  if (governs) table.print();
}

void add_schedule_preview(CLI::App& group) {
  const auto flags = std::make_shared<PreviewFlags>();
  CLI::App& preview =
      *group.add_subcommand("preview", "Print a schedule's switches, with no agent");
  preview.add_flag("--json", flags->json, "Print one message a line");
  add_schedule_flags(preview, flags->source);
  preview.add_option("--from", flags->from, "The first day, as YYYY-MM-DD; default: today");
  preview.add_option("--days", flags->days, "How many days; default: 7")
      ->check(CLI::Range(1, 3660));
  on_run(preview, [flags] { return schedule_preview(*flags); });
}

}  // namespace

void add_schedule(CLI::App& app) {
  CLI::App& group = *app.add_subcommand("schedule", "Switch panels on and off by the calendar");
  group.require_subcommand(1);
  group.footer(R"(Examples:
  panelfleet schedule preview hours.yaml --from 2027-12-20 --days 14
  panelfleet schedule put hours.yaml --dry-run
  panelfleet schedule put hours.yaml --holidays holidays.ics
  panelfleet schedule put --name hours --tag lobby --on 8:00 --off 18:30 --weekdays mon-fri
  panelfleet schedule list
  panelfleet schedule show hours
  panelfleet schedule delete hours)");

  const auto flags = std::make_shared<ScheduleFlags>();
  const auto force = std::make_shared<bool>(false);
  RuleKind<v1::Schedule> kind{.noun = "schedule",
                              .stored = &client::SiteMirror::schedules,
                              .topic = &client::MirroredTopics::schedules,
                              .headings = {"WEEK", "EXCEPTIONS", "OPTIONS"},
                              .print = print_schedule};
  kind.read = [flags, force]() -> Expected<client::Edit> {
    const Expected<v1::Schedule> written = read_schedule(*flags);
    if (!written) return std::unexpected(written.error());
    client::Edit edit;
    *edit.mutable_put_schedule() = *written;
    edit.set_force(*force);
    return edit;
  };
  kind.deletion = [](const std::string& name) {
    client::Edit edit;
    edit.set_delete_schedule(name);
    return edit;
  };
  kind.cells = [](const v1::Schedule& stored) {
    return std::vector{schedule::windows_text(stored.windows()),
                       stored.exceptions().empty() ? "" : std::to_string(stored.exceptions_size()),
                       schedule_options_text(stored)};
  };
  kind.add_flags = [flags, force](CLI::App& put) {
    add_schedule_flags(put, *flags);
    put.add_flag("--force", *force, "Store it even if some panel's mirror is refused");
  };
  add_rule_commands(group, kind);
  add_schedule_preview(group);
}

}  // namespace panelfleet::cli
