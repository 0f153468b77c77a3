#include <fmt/format.h>

#include <memory>
#include <set>

#include "cli/blocking_connection.hpp"
#include "cli/schedule_flags.hpp"
#include "cli/table.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "schedule/calendar.hpp"

namespace panelfleet::cli {
namespace {

struct ScheduleArguments {
  ConnectionFlags connection;
  ScheduleFlags source;
  std::string name;
  std::string from;
  int days = 7;
  bool force = false;
  bool json = false;
};

std::string schedule_settings_text(const Values& settings) {
  std::set<std::string> words;
  for (const auto& [name, value] : settings) words.insert(name + "=" + to_text(value));
  return fmt::format("{}", fmt::join(words, " "));
}

std::string schedule_windows_text(
    const google::protobuf::RepeatedPtrField<v1::Schedule::Window>& windows) {
  std::vector<std::string> texts;
  for (const v1::Schedule::Window& window : windows) {
    schedule::Days days;
    for (const std::string& day : window.days()) days |= schedule::parse_days(day).value_or(0);
    std::string& text = texts.emplace_back(days.none() ? "daily" : schedule::format_days(days));
    if (!window.on_at().empty()) text += " on " + window.on_at();
    if (!window.off_at().empty()) text += " off " + window.off_at();
    if (!window.set().empty()) text += " " + schedule_settings_text(window.set());
  }
  return texts.empty() ? "closed" : fmt::format("{}", fmt::join(texts, "; "));
}

std::string schedule_target_text(const v1::Target& target) {
  if (target.all()) return "all";
  std::vector<std::string> words(target.panels().begin(), target.panels().end());
  for (const std::string& tag : target.tags()) words.push_back("tag " + tag);
  return fmt::format("{}", fmt::join(words, ", "));
}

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

Exit schedule_preview(const ScheduleArguments& arguments) {
  ScheduleFlags source = arguments.source;
  source.all = true;  // Flags need say no more than the times.
  source.name = "preview";
  const Expected<v1::Schedule> written = read_schedule(source);
  if (!written) return report_error(Exit::bad_input, written.error());
  const auto calendar = schedule::Calendar::of(*written);
  if (!calendar) return report_error(Exit::bad_input, calendar.error());

  const auto now = std::chrono::floor<Duration>(std::chrono::system_clock::now());
  const auto first = arguments.from.empty() ? cctz::civil_day(calendar->local(now))
                                            : schedule::parse_date(arguments.from);
  if (!first) return report_error(Exit::bad_input, "--from: " + first.error());
  const WallTime from = calendar->instant(*first);
  const WallTime to = calendar->instant(*first + arguments.days);

  if (arguments.json) {
    for (const schedule::ScheduledChange& change : calendar->switches(from, to)) {
      fmt::print("{}\n", to_json(schedule::to_switch(change)));
    }
    return Exit::done;
  }
  const std::vector<schedule::ScheduledChange> changes = calendar->changes(from, to);
  if (changes.empty()) {
    const auto edge = calendar->position(from).edge;
    fmt::print("No switch in those days{}.\n",
               edge ? "; the panels stay " + schedule_power_text(edge->power, nullptr, "") : "");
    return Exit::done;
  }
  Table table({"DAY", "TIME", "POWER", "SETTINGS"});
  for (const schedule::ScheduledChange& change : changes) {
    const char* time = calendar->local(change.at).second() == 0 ? "%H:%M %Z" : "%H:%M:%S %Z";
    table.add({cctz::format("%a %Y-%m-%d", change.at, calendar->zone()),
               cctz::format(time, change.at, calendar->zone()),
               change.kind == schedule::ScheduledChange::Kind::settings
                   ? ""
                   : schedule_power_text(change.power, nullptr, ""),
               schedule_settings_text(change.set)});
  }
  table.print();
  return Exit::done;
}

// `done` is the word for success, such as "stored".
Exit schedule_send(BlockingConnection& connection, const v1::Command& command,
                   const std::vector<std::string>& sites, const std::string& done, bool json) {
  client::ByName<v1::Command> commands;
  for (const std::string& site : sites) commands[site] = command;
  return connection.run(std::move(commands), [&](const v1::Result& result) {
    const bool ok = result.outcome() == v1::Result::OK;
    if (json) {
      fmt::print("{}\n", to_json(result));
      return;
    }
    fmt::print(ok ? stdout : stderr, "{}: {}{}{}\n", printable(result.site()),
               ok ? done : v1::Result::Outcome_Name(result.outcome()),
               result.detail().empty() ? "" : "; ", printable(result.detail()));
    if (result.can_force()) print_stderr("--force overrides this");
  });
}

Exit schedule_put(const ScheduleArguments& arguments) {
  const Expected<v1::Schedule> written = read_schedule(arguments.source);
  if (!written) return report_error(Exit::bad_input, written.error());
  const auto connection = BlockingConnection::open(arguments.connection, {});
  if (!connection) return connection.error();

  v1::Command command;
  *command.mutable_put_schedule() = *written;
  command.set_force(arguments.force);
  std::vector<std::string> sites;
  for (const auto& [name, site] : (*connection)->sites()) sites.push_back(name);
  return schedule_send(**connection, command, sites, "stored " + written->name(), arguments.json);
}

// Runs `action` with the sites that store the schedule, if any does.
Exit with_stored_schedule(
    const ScheduleArguments& arguments, client::MirroredTopics topics,
    const std::function<Exit(BlockingConnection&, const std::vector<std::string>&)>& action) {
  const auto connection = BlockingConnection::open(arguments.connection, topics);
  if (!connection) return connection.error();
  std::vector<std::string> sites;
  for (const auto& [name, site] : (*connection)->sites()) {
    if (site.schedules.contains(arguments.name)) sites.push_back(name);
  }
  if (!sites.empty()) return action(**connection, sites);
  return report_error(Exit::bad_input,
                      fmt::format("there is no schedule {}; `panelfleet schedule list` names them",
                                  quote(arguments.name)));
}

Exit schedule_delete(const ScheduleArguments& arguments) {
  v1::Command command;
  command.set_delete_schedule(arguments.name);
  return with_stored_schedule(arguments, {.schedules = true}, [&](auto& connection, auto& sites) {
    return schedule_send(connection, command, sites, "deleted " + arguments.name, arguments.json);
  });
}

void schedule_warn_if_offline(const std::string& site, const client::FleetMirror& fleet) {
  const auto current = fleet.check_current(site);
  if (!current) print_stderr(current.error() + "; this is what it last published");
}

void schedule_print(const v1::Schedule& stored, const client::SiteMirror& site) {
  const auto line = [](std::string_view label, const std::string& text) {
    if (!text.empty()) fmt::print("  {:<10} {}\n", label, printable(text));
  };
  fmt::print("{} at {}\n", printable(stored.name()), printable(stored.site()));
  line("target", schedule_target_text(stored.target()));
  line("time zone", stored.timezone().empty() ? "the agent's own" : stored.timezone());
  line("week", schedule_windows_text(stored.windows()));
  for (const v1::Schedule::Exception& exception : stored.exceptions()) {
    line("exception", exception.first() + (exception.last().empty() ? "" : "..") +
                          exception.last() + ": " + schedule_windows_text(exception.windows()));
  }
  line("options", schedule_options_text(stored));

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

Exit schedule_show(const ScheduleArguments& arguments) {
  const client::MirroredTopics topics{.states = !arguments.json, .schedules = true};
  return with_stored_schedule(arguments, topics, [&](auto& connection, auto& sites) {
    for (const std::string& name : sites) {
      const client::SiteMirror& site = connection.sites().at(name);
      schedule_warn_if_offline(name, connection.fleet());
      if (arguments.json) {
        fmt::print("{}\n", to_json(site.schedules.at(arguments.name)));
      } else {
        if (name != sites.front()) fmt::print("\n");
        schedule_print(site.schedules.at(arguments.name), site);
      }
    }
    return Exit::done;
  });
}

Exit schedule_list(const ScheduleArguments& arguments) {
  const auto connection = BlockingConnection::open(arguments.connection, {.schedules = true});
  if (!connection) return connection.error();

  Table table({"SITE", "NAME", "TARGET", "WEEK", "EXCEPTIONS", "OPTIONS"});
  bool any = false;
  for (const auto& [site_name, site] : (*connection)->sites()) {
    schedule_warn_if_offline(site_name, (*connection)->fleet());
    for (const auto& [name, stored] : site.schedules) {
      any = true;
      if (arguments.json) fmt::print("{}\n", to_json(stored));
      table.add({site_name, name, schedule_target_text(stored.target()),
                 schedule_windows_text(stored.windows()),
                 stored.exceptions().empty() ? "" : std::to_string(stored.exceptions_size()),
                 schedule_options_text(stored)});
    }
  }
  if (arguments.json) return Exit::done;
  if (any) table.print();
  if (!any) fmt::print("No schedules. `panelfleet schedule put --help` shows how to add one.\n");
  return Exit::done;
}

}  // namespace

void add_schedule(CLI::App& app) {
  CLI::App& group = *app.add_subcommand("schedule", "Switch panels on and off by the calendar");
  group.require_subcommand(1);
  group.footer(R"(Examples:
  panelfleet schedule preview hours.yaml --from 2027-12-20 --days 14
  panelfleet schedule put hours.yaml
  panelfleet schedule put --name hours --tag lobby --on 8:00 --off 18:30 --weekdays mon-fri
  panelfleet schedule list
  panelfleet schedule show hours
  panelfleet schedule delete hours)");

  const auto arguments = std::make_shared<ScheduleArguments>();
  const auto add = [&](const char* name, const char* help, auto action) -> CLI::App& {
    CLI::App& command = *group.add_subcommand(name, help);
    command.add_flag("--json", arguments->json, "Print one message a line");
    on_run(command, [arguments, action] {
      arguments->name = fold(arguments->name);
      return action(*arguments);
    });
    return command;
  };
  CLI::App& put = add("put", "Store a schedule, in place of any with its name", schedule_put);
  CLI::App& list = add("list", "List the stored schedules", schedule_list);
  CLI::App& show = add("show", "Show a schedule and the panels that it governs", schedule_show);
  CLI::App& remove = add("delete", "Remove a schedule; panels stay as they are", schedule_delete);
  CLI::App& preview =
      add("preview", "Print a schedule's switches, with no agent", schedule_preview);

  for (CLI::App* command : {&put, &preview}) add_schedule_flags(*command, arguments->source);
  for (CLI::App* command : {&show, &remove}) {
    command->add_option("NAME", arguments->name, "The schedule's name")->required();
  }
  for (CLI::App* command : {&put, &list, &show, &remove}) {
    add_connection_flags(*command, arguments->connection);
  }
  put.add_flag("--force", arguments->force, "Store it even if some panel's mirror is refused");
  preview.add_option("--from", arguments->from, "The first day, as YYYY-MM-DD; default: today");
  preview.add_option("--days", arguments->days, "How many days; default: 7")
      ->check(CLI::Range(1, 3660));
}

}  // namespace panelfleet::cli
