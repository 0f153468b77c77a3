#include "console/metrics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "client/health_faults.hpp"
#include "core/condition.hpp"

namespace panelfleet::console {
namespace {

// One metric and its samples, which the format wants in one place.
class Metric {
 public:
  Metric(std::string_view name, std::string_view help) : name_(name), help_(help) {}

  void add(std::string_view labels, int64_t value) {
    fmt::format_to(std::back_inserter(samples_), "panelfleet_{}{{{}}} {}\n", name_, labels, value);
  }

  void write(std::string& out) const {
    if (samples_.empty()) return;
    out += fmt::format("# HELP panelfleet_{0} {1}\n# TYPE panelfleet_{0} {2}\n", name_, help_,
                       name_.ends_with("_total") ? "counter" : "gauge");
    out += samples_;
  }

 private:
  std::string_view name_;
  std::string_view help_;
  std::string samples_;
};

using Label = std::pair<std::string_view, std::string_view>;

std::string labelled(std::string labels, std::initializer_list<Label> more) {
  for (const auto& [name, value] : more) {
    if (value.empty()) continue;
    if (!labels.empty()) labels += ',';
    labels.append(name).append("=\"");
    for (const char c : value) {
      if (c == '\\' || c == '"' || c == '\n') labels += '\\';
      labels += c == '\n' ? 'n' : c;
    }
    labels += '"';
  }
  return labels;
}

struct AgentMetrics {
  Metric up{"agent_up", "Whether the site's agent is online."};
  Metric info{"agent_info", "The agent's version and machine."};
  Metric started{"agent_start_time_seconds", "When the agent started."};
  Metric panels{"agent_panels", "Panels in the inventory."};
  Metric exchanges{"agent_exchanges_total", "Requests sent to panels."};
  Metric timeouts{"agent_timeouts_total", "Requests that got no reply."};
  Metric commands{"agent_commands_total", "Commands received."};
  Metric fault{"agent_fault", "Whether the agent has this fault."};

  void add(const std::string& site, const v1::Health& health) {
    info.add(labelled(site, {{"version", health.version()}, {"host", health.host()}}), 1);
    if (health.has_started_at()) started.add(site, health.started_at().seconds());
    if (health.has_panels()) panels.add(site, health.panels());
    if (health.has_exchanges()) exchanges.add(site, static_cast<int64_t>(health.exchanges()));
    if (health.has_timeouts()) timeouts.add(site, static_cast<int64_t>(health.timeouts()));
    if (health.has_commands()) commands.add(site, static_cast<int64_t>(health.commands()));
    const auto faults = client::faults_in(health);
    for (const client::FaultKind& kind : client::fault_kinds) {
      fault.add(labelled(site, {{"fault", kind.label}}),
                std::ranges::count(faults, kind, &client::HealthFault::kind) > 0);
    }
  }

  void write(std::string& out) const {
    for (const Metric* metric :
         {&up, &info, &started, &panels, &exchanges, &timeouts, &commands, &fault}) {
      metric->write(out);
    }
  }
};

struct PanelMetrics {
  Metric info{"panel_info", "The panel's identity."};
  Metric up{"panel_up", "Whether the panel answers, or is asleep as intended."};
  Metric asleep{"panel_asleep", "Whether the panel is silent since it was switched off."};
  Metric on{"panel_power_on", "Whether the panel is on."};
  Metric assumed{"panel_power_assumed", "Whether the power is the last command, not a reading."};
  Metric temperature{"panel_temperature_celsius", "The reading of one sensor."};
  Metric operating{"panel_operating_seconds_total", "The panel's own count of operating hours."};
  Metric seen{"panel_last_seen_timestamp_seconds", "When the panel was last known to answer."};
  Metric alert{"panel_alert", "Present while the alert stands."};

  void add(const std::string& site, const v1::Panel& panel, const v1::PanelState& state) {
    const std::string id = labelled(site, {{"panel", panel.id()}});
    const std::string tags = fmt::format("{}", fmt::join(panel.tags(), ","));
    info.add(labelled(id, {{"name", panel.name()},
                           {"profile", panel.profile()},
                           {"tags", tags},
                           {"model", state.model()},
                           {"serial_number", state.serial_number()},
                           {"firmware", state.firmware()}}),
             1);
    if (state.link() != v1::PanelState::LINK_UNSPECIFIED) {
      up.add(id, state.link() != v1::PanelState::OFFLINE);
      asleep.add(id, state.link() == v1::PanelState::ASLEEP);
    }
    if (state.has_seen_at()) seen.add(id, state.seen_at().seconds());
    for (const int kind : state.alerts()) {
      if (!v1::PanelState::Alert_IsValid(kind)) continue;
      alert.add(labelled(id, {{"alert", v1::PanelState::Alert_Name(kind)}}), 1);
    }
    add_readings(id, state);
  }

  void add_readings(const std::string& id, const v1::PanelState& state) {
    if (const v1::Condition condition = condition_of(state); is_power_known(condition)) {
      on.add(id, condition.kind() == v1::Condition::ON);
      assumed.add(id, condition.assumed());
    }
    if (state.link() != v1::PanelState::ONLINE) return;
    if (state.has_operating_hours()) operating.add(id, int64_t{3600} * state.operating_hours());
    for (int i = 0; i < state.temperatures_c_size(); ++i) {
      temperature.add(labelled(id, {{"sensor", std::to_string(i + 1)}}), state.temperatures_c(i));
    }
  }

  void write(std::string& out) const {
    for (const Metric* metric :
         {&info, &up, &asleep, &on, &assumed, &temperature, &operating, &seen, &alert}) {
      metric->write(out);
    }
  }
};

}  // namespace

std::string metrics(const client::FleetMirror& fleet) {
  std::string out;
  Metric connected("broker_connected", "Whether the console hears the broker.");
  connected.add("", fleet.broker_fault().empty());
  connected.write(out);
  if (!fleet.broker_fault().empty()) return out;

  AgentMetrics agents;
  PanelMetrics panels;
  for (const auto& [name, site] : fleet.sites()) {
    const std::string labels = labelled("", {{"site", name}});
    agents.up.add(labels, site.online());
    if (!site.online()) continue;
    if (site.health) agents.add(labels, *site.health);
    for (const auto& [id, panel] : site.panels) panels.add(labels, panel, site.state_of(id));
  }
  agents.write(out);
  panels.write(out);
  return out;
}

}  // namespace panelfleet::console
