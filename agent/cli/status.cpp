#include <fmt/format.h>

#include <algorithm>

#include "cli/selection.hpp"
#include "cli/table.hpp"
#include "core/json.hpp"
#include "core/target.hpp"
#include "core/value.hpp"

namespace panelfleet::cli {
namespace {

using v1::PanelState;

struct StatusFlags {
  SelectionFlags selection;
  bool json = false;
  ConnectionFlags connection;
};

struct StatusRow {
  const v1::Panel* panel = nullptr;
  PanelState state;
  bool stale = false;
};

// Of an offline site's panel, only what cannot have changed since is still known.
StatusRow status_row(const SiteView& site, const v1::Panel& panel) {
  StatusRow row{.panel = &panel, .stale = !site.online};
  const auto found = site.states.find(panel.id());
  if (found != site.states.end() && site.online) {
    row.state = found->second;
  } else if (found != site.states.end()) {
    const PanelState& last = found->second;
    row.state.set_model(last.model());
    row.state.set_serial_number(last.serial_number());
    row.state.set_firmware(last.firmware());
    if (last.has_seen_at()) *row.state.mutable_seen_at() = last.seen_at();
  }
  row.state.set_site(panel.site());
  row.state.set_panel(panel.id());
  return row;
}

std::string status_link(const StatusRow& row) {
  if (row.stale) return "STALE";
  const auto link = row.state.link();
  return link == PanelState::LINK_UNSPECIFIED ? "" : PanelState::Link_Name(link);
}

std::string status_power(const PanelState& state) {
  if (state.power() == PanelState::POWER_UNSPECIFIED) return "";
  return PanelState::Power_Name(state.power()) + (state.power_assumed() ? " (assumed)" : "");
}

std::string status_next_switch(const PanelState& state) {
  const auto minute = [](const auto& time) { return local_time(to_wall_time(time)).substr(0, 16); };
  if (state.has_hold()) {
    return state.hold().has_until() ? "held until " + minute(state.hold().until()) : "held";
  }
  if (!state.has_next_switch()) return "";
  return PanelState::Power_Name(state.next_switch().power()) + " " +
         minute(state.next_switch().at());
}

std::string status_alerts(const PanelState& state) {
  std::vector<std::string> names;
  for (const int alert : state.alerts()) names.push_back(PanelState::Alert_Name(alert));
  return fmt::to_string(fmt::join(names, " "));
}

std::string status_seen(const PanelState& state) {
  return state.has_seen_at() ? local_time(to_wall_time(state.seen_at())) : "";
}

// The word under which a panel is counted.
std::string status_group(const StatusRow& row) {
  if (row.stale) return "stale";
  if (row.state.link() == PanelState::OFFLINE) return "offline";
  if (row.state.power() == PanelState::ON) return "on";
  return row.state.power() == PanelState::POWER_UNSPECIFIED ? "unknown" : "off";
}

void print_status_table(const std::vector<StatusRow>& rows, bool many_sites) {
  Table table({"SITE", "PANEL", "NAME", "LINK", "POWER", "SOURCE", "TEMP", "HOURS", "NEXT SWITCH",
               "LAST SEEN", "ALERTS"});
  std::map<std::string, size_t> groups;
  for (const StatusRow& row : rows) {
    const PanelState& state = row.state;
    const auto& heat = state.temperatures_c();
    table.add({many_sites ? state.site() : "", state.panel(),
               row.panel->name() == state.panel() ? "" : row.panel->name(), status_link(row),
               status_power(state), state.source(),
               heat.empty() ? "" : fmt::format("{} C", std::ranges::max(heat)),
               state.has_operating_hours() ? std::to_string(state.operating_hours()) : "",
               status_next_switch(state),
               state.link() == PanelState::ONLINE ? "" : status_seen(state), status_alerts(state)});
    ++groups[status_group(row)];
  }
  table.print();

  std::vector<std::string> counts;
  for (const char* group : {"on", "off", "offline", "unknown", "stale"}) {
    if (groups.contains(group)) counts.push_back(fmt::format("{} {}", groups[group], group));
  }
  if (rows.empty()) emit("no panels\n");
  if (rows.size() > 1) emit(fmt::format("\n{} panels: {}\n", rows.size(), fmt::join(counts, ", ")));
}

void print_status_details(const StatusRow& row) {
  const PanelState& state = row.state;
  Table table({"DETAIL", "VALUE"});
  const auto add = [&](const std::string& name, const std::string& value) {
    if (!value.empty()) table.add({name, value});
  };
  add("profile", row.panel->profile());
  add("address", row.panel->address());
  add("tags", fmt::to_string(fmt::join(row.panel->tags(), " ")));
  add("model", state.model());
  add("serial_number", state.serial_number());
  add("firmware", state.firmware());
  add("mac", state.mac());
  add("wake_failed", state.wake_failed() ? "true" : "");
  add("schedule", state.schedule());
  add("mirror", state.mirror());
  const std::map<std::string, Value> settings(state.settings().begin(), state.settings().end());
  for (const auto& [name, value] : settings) add(name, to_text(value));
  emit("\n");
  table.print();
}

void report_agent_faults(const std::string& name, const SiteView& site) {
  if (!site.online) {
    remark(offline_notice(name) + ", so its panels are stale");
    return;
  }
  const v1::Health& health = site.health;
  const auto say = [&](std::string_view what, const std::string& detail) {
    if (!detail.empty()) remark(fmt::format("site {}: {}: {}", name, what, detail));
  };
  say("history is not being recorded", health.storage_fault());
  say("the inventory file was not loaded", health.inventory_fault());
  say("another agent runs under the same name, on host", health.rival());
  say("schedules are waiting", health.waiting_for_clock() ? "the clock is not synchronised" : "");
  if (site.panels.size() < health.panels()) {
    say("the list is incomplete",
        fmt::format("the broker gave {} of {} panels", site.panels.size(), health.panels()));
  }
}

Exit run_status(const StatusFlags& flags) {
  const auto target = to_target(flags.selection);
  if (!target) return complain(Exit::bad_input, target.error());
  const auto connection = Connection::open(flags.connection, {.panels = true, .states = true});
  if (!connection) return connection.error();
  const auto& sites = (*connection)->sites();
  const auto shares = split_by_site(*target, sites);
  if (!shares) return complain(Exit::bad_input, shares.error());

  std::vector<StatusRow> rows;
  for (const auto& [name, share] : *shares) {
    for (const auto& [id, panel] : sites.at(name).panels) {
      if (target_includes(share, panel)) rows.push_back(status_row(sites.at(name), panel));
    }
  }
  if (flags.json) {
    for (const StatusRow& row : rows) emit(to_json(row.state) + '\n');
  } else {
    print_status_table(rows, sites.size() > 1);
    if (rows.size() == 1 && !target->panels().empty()) print_status_details(rows.front());
  }

  Exit status = Exit::done;
  for (const auto& [name, share] : *shares) {
    report_agent_faults(name, sites.at(name));
    if (!sites.at(name).online) status = Exit::failed;
  }
  return status;
}

}  // namespace

void add_status(CLI::App& app) {
  const auto flags = std::make_shared<StatusFlags>();
  auto& command = *app.add_subcommand("status", "Show what each panel is doing");
  command.add_option("PANEL", flags->selection.panels, "Only these; one alone is shown in full")
      ->type_name("");
  add_tag_flag(command, flags->selection);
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
