#include <fmt/format.h>

#include <algorithm>

#include "cli/output.hpp"
#include "cli/selection.hpp"
#include "cli/table.hpp"
#include "client/health_faults.hpp"
#include "core/condition.hpp"
#include "core/text.hpp"
#include "core/value.hpp"

namespace panelfleet::cli {
namespace {

using v1::PanelState;

struct StatusFlags {
  SelectionFlags selection;
  bool json = false;
  ConnectionFlags connection;
};

// Of a stale panel, only what cannot have changed since is still known.
PanelState current_state(const report::Asset& row) {
  PanelState state = row.stale ? PanelState() : row.state;
  state.set_site(row.panel.site());
  state.set_panel(row.panel.id());
  state.set_model(row.state.model());
  state.set_serial_number(row.state.serial_number());
  state.set_firmware(row.state.firmware());
  if (row.state.has_seen_at()) *state.mutable_seen_at() = row.state.seen_at();
  return state;
}

std::string status_power(const PanelState& state, const v1::Condition& condition) {
  if (!is_power_known(condition)) return "";
  const bool standby = state.power() == PanelState::STANDBY;
  return (standby ? "STANDBY" : v1::Condition::Kind_Name(condition.kind())) +
         (condition.assumed() ? " (assumed)" : "");
}

std::string status_minute(const google::protobuf::Timestamp& time) {
  return local_time(to_wall_time(time)).substr(0, 16);
}

// ` until 2027-01-04 08:00`, for a message that has one.
std::string status_until(const auto& period) {
  return period.has_until() ? " until " + status_minute(period.until()) : "";
}

std::string status_next_switch(const PanelState& state) {
  if (!state.has_next_switch()) return "";
  return PanelState::Power_Name(state.next_switch().power()) + " " +
         status_minute(state.next_switch().at());
}

std::string status_alerts(const google::protobuf::RepeatedField<int>& alerts) {
  std::vector<std::string> names;
  for (const int alert : alerts) names.push_back(PanelState::Alert_Name(alert));
  return fmt::to_string(fmt::join(names, " "));
}

std::map<std::string, PanelState::WantedSetting> wanted_settings(const PanelState& state) {
  return {state.wanted().settings().begin(), state.wanted().settings().end()};
}

std::string status_holds(const PanelState& state) {
  std::vector<std::string> holds;
  if (state.has_maintenance()) holds.push_back("maintenance" + status_until(state.maintenance()));
  if (state.has_hold()) {
    holds.push_back(PanelState::Power_Name(state.hold().power()) + status_until(state.hold()));
  }
  for (const auto& [name, wanted] : wanted_settings(state)) {
    if (wanted.cause() == "hold") holds.push_back(name + status_until(wanted));
  }
  return fmt::to_string(fmt::join(holds, ", "));
}

std::string status_silence(const PanelState& state) {
  if (!state.has_silenced()) return "";
  const PanelState::Silence& silence = state.silenced();
  return (silence.alerts().empty() ? "all" : status_alerts(silence.alerts())) +
         status_until(silence);
}

std::string status_seen(const PanelState& state) {
  return state.has_seen_at() ? local_time(to_wall_time(state.seen_at())) : "";
}

void print_status_table(const std::vector<report::Asset>& rows, bool many_sites) {
  Table table({"SITE", "PANEL", "NAME", "LINK", "POWER", "SOURCE", "TEMP", "HOURS", "NEXT SWITCH",
               "HOLD", "LAST SEEN", "ALERTS", "SILENCED"});
  std::map<v1::Condition::Kind, size_t> groups;
  for (const report::Asset& row : rows) {
    const PanelState& state = row.state;
    const v1::Condition condition = condition_of(state, row.stale);
    const auto& heat = state.temperatures_c();
    table.add({many_sites ? state.site() : "", state.panel(),
               row.panel.name() == state.panel() ? "" : row.panel.name(), report::link_text(row),
               status_power(state, condition), state.source(),
               heat.empty() ? "" : fmt::format("{} C", std::ranges::max(heat)),
               state.has_operating_hours() ? std::to_string(state.operating_hours()) : "",
               status_next_switch(state), status_holds(state),
               state.link() == PanelState::ONLINE ? "" : status_seen(state),
               status_alerts(state.alerts()), status_silence(state)});
    ++groups[condition.kind()];
  }
  table.print();

  std::vector<std::string> counts;
  for (const auto& [kind, count] : groups) {
    const bool offline = kind == v1::Condition::UNREACHABLE;  // As in the LINK column.
    counts.push_back(
        fmt::format("{} {}", count, offline ? "offline" : fold(v1::Condition::Kind_Name(kind))));
  }
  if (rows.empty()) print_stdout("no panels\n");
  if (rows.size() > 1)
    print_stdout(fmt::format("\n{} panels: {}\n", rows.size(), fmt::join(counts, ", ")));
}

// Why panels are not as they are wanted.
void print_status_differences(const std::vector<report::Asset>& rows, bool many_sites) {
  constexpr size_t max_listed = 20;
  size_t count = 0;
  for (const report::Asset& row : rows) {
    const PanelState& state = row.state;
    if (!state.wanted().differs() || ++count > max_listed) continue;
    const std::string line = fmt::format("{}{}: {}", many_sites ? state.site() + "/" : "",
                                         state.panel(), state.wanted().explanation());
    print_stdout(fmt::format("{}{}\n", count == 1 ? "\n" : "", printable(line)));
  }
  if (count > max_listed) {
    print_stdout(fmt::format("{} more are not as wanted; `panelfleet status PANEL` says why\n",
                             count - max_listed));
  }
}

void print_status_details(const report::Asset& row) {
  const PanelState& state = row.state;
  Table table({"DETAIL", "VALUE"});
  const auto add = [&](const std::string& name, const std::string& value) {
    if (!value.empty()) table.add({name, value});
  };
  add("profile", row.panel.profile());
  add("address", row.panel.address());
  add("tags", fmt::to_string(fmt::join(row.panel.tags(), " ")));
  add("model", state.model());
  add("serial_number", state.serial_number());
  add("firmware", state.firmware());
  add("mac", state.mac());
  add("wake_failed", state.wake_failed() ? "true" : "");
  add("schedule", state.schedule());
  add("mirror", state.mirror());
  add("wanted", state.wanted().explanation());
  for (const auto& [name, wanted] : wanted_settings(state)) {
    add("wanted " + name, fmt::format("{}, by {}", to_text(wanted.value()), wanted.cause()));
  }
  add("maintenance note", state.maintenance().note());
  add("silence note", state.silenced().note());
  add("light_level", state.has_light_level() ? std::to_string(state.light_level()) : "");
  const std::map<std::string, Value> settings(state.settings().begin(), state.settings().end());
  for (const auto& [name, value] : settings) add(name, to_text(value));
  print_stdout("\n");
  table.print();
}

void report_agent_faults(const std::string& name, const client::SiteMirror& site) {
  const v1::Health health = site.health.value_or(v1::Health());
  for (const client::HealthFault& fault : client::faults_in(health)) {
    print_stderr(fmt::format("site {}: {}", name, fault.text));
  }
  for (const std::string& warning : health.inventory_warnings()) {
    print_stderr(fmt::format("site {}: warning: {}", name, warning));
  }
  for (const v1::Health::IdChange& change : health.id_changes()) {
    print_stderr(fmt::format(
        "site {0}: {1} had the id {2}; `panelfleet panel edit {1} --id {2}` gets its history back",
        name, change.new_id(), change.old_id()));
  }
}

Exit run_status(const StatusFlags& flags) {
  const auto target = to_target(flags.selection);
  if (!target) return report_error(Exit::bad_input, target.error());
  const auto connection =
      BlockingConnection::open(flags.connection, {.panels = true, .states = true});
  if (!connection) return connection.error();
  const auto& sites = (*connection)->sites();
  const auto shares = split_by_site(*target, sites);
  if (!shares) return report_error(Exit::bad_input, shares.error());

  std::vector<report::Asset> rows = selected_assets(*shares, (*connection)->fleet());
  for (report::Asset& row : rows) row.state = current_state(row);
  if (flags.json) {
    for (const report::Asset& row : rows) print_json(row.state);
  } else {
    print_status_table(rows, sites.size() > 1);
    rows.size() == 1 && !target->panels().empty()
        ? print_status_details(rows.front())
        : print_status_differences(rows, sites.size() > 1);
  }

  Exit status = Exit::done;
  for (const auto& [name, share] : *shares) {
    if (const auto current = (*connection)->fleet().check_current(name); !current) {
      status = Exit::failed;
      print_stderr(current.error() + ", so its panels are stale");
    } else {
      report_agent_faults(name, sites.at(name));
    }
    if (const auto complete = (*connection)->fleet().check_complete(name); !complete) {
      status = Exit::failed;
      print_stderr(complete.error());
    }
  }
  return status;
}

}  // namespace

void add_status(CLI::App& app) {
  const auto flags = std::make_shared<StatusFlags>();
  auto& command = *app.add_subcommand("status", "Show what each panel is doing");
  command.add_option("PANEL", flags->selection.panels, "Only these; one alone is shown in full")
      ->type_name("");
  add_selection_flags(command, flags->selection);
  command.add_flag("--json", flags->json, "Print each PanelState as a line of JSON");
  add_connection_flags(command, flags->connection);
  command.footer(R"(Examples:
  panelfleet status
  panelfleet status lobby-1
  panelfleet status --tag lobby --json
  panelfleet status --url mqtts://broker.example.com --username anna --password-file secret)");
  on_run(command, [flags] { return run_status(*flags); });
}

}  // namespace panelfleet::cli
