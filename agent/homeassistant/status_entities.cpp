#include "homeassistant/status_entities.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/json/serialize.hpp>

#include "core/alert_guide.hpp"
#include "panelfleet/v1/panel.pb.h"

namespace panelfleet::homeassistant {
namespace {

Entity status_entity(std::string platform, std::string name, boost::json::object config,
                     std::string attributes = {}) {
  return {.platform = std::move(platform),
          .name = std::move(name),
          .config = std::move(config),
          .available_offline = true,
          .attributes = std::move(attributes)};
}

Entity condition_entity(const std::string& device_class, std::string_view label,
                        std::string_view value_template, std::string attributes = {}) {
  return status_entity("binary_sensor", device_class,
                       {{"name", label},
                        {"entity_category", "diagnostic"},
                        {"device_class", device_class},
                        {"value_template", value_template}},
                       std::move(attributes));
}

// That something is absent from a state means nothing until the panel has been heard or missed.
std::string value_or(std::string_view value, std::string_view otherwise) {
  return json_template(fmt::format("v or ('{}' if s.get('link') else None)", otherwise), value);
}

std::string on_while(std::string_view condition) {
  return value_or(fmt::format("'ON' if {} else None", condition), "OFF");
}

// The Jinja table of what each alert of a panel means, and what helps.
std::string advice_table() {
  boost::json::object table;
  for (const AlertGuide& guide : alert_guides()) {
    v1::PanelState::Alert alert{};
    if (!v1::PanelState::Alert_Parse(std::string(guide.alert), &alert)) continue;
    table[guide.alert] = fmt::format("It {}. {}", guide.raised, guide.remedy);
  }
  return serialize(table);
}

Entity problem_entity() {
  // `unsilenced` are those that people are to be told of. A silence with no alerts means all.
  const std::string attributes =
      "{'alerts': v, "
      "'advice': dict(" +
      advice_table() +
      ".items() | selectattr(0, 'in', v)), "
      "'unsilenced': [] if 'maintenance' in s else "
      "v | reject('in', s.silenced.get('alerts', v) if 'silenced' in s else []) | list} | tojson";
  return condition_entity("problem", "Problem", on_while("s.get('alerts')"),
                          json_template(attributes, "s.get('alerts', [])"));
}

Entity connectivity_entity() {
  return condition_entity(
      "connectivity", "Connectivity",
      json_template("{'ONLINE': 'ON', 'ASLEEP': 'ON', 'OFFLINE': 'OFF'}.get(s.get('link'))"),
      json_template("{'link': s.get('link')} | tojson"));
}

// A state holds 255 characters, so the whole detail is an attribute too.
Entity last_failure_entity() {
  return status_entity(
      "sensor", "last-failure",
      {{"name", "Last failure"},
       {"icon", "mdi:message-alert-outline"},
       {"entity_category", "diagnostic"},
       {"value_template",
        value_or("s.get('last_failure', {}).get('detail', '')[:255]", "No failure")}},
      json_template("{'outcome': v.get('outcome'), 'at': v.get('at'), 'detail': v.get('detail')} "
                    "| tojson",
                    "s.get('last_failure', {})"));
}

Entity schedule_entity() {
  return status_entity(
      "sensor", "schedule-name",
      {{"name", "Schedule"},
       {"icon", "mdi:calendar-clock"},
       {"value_template", value_or("s.get('schedule')", "No schedule")}},
      json_template("{'explanation': s.get('wanted', {}).get('explanation')} | tojson"));
}

Entity next_switch_entity() {
  constexpr std::string_view next = "s.get('next_switch', {})";
  return status_entity("sensor", "next-switch",
                       {{"name", "Next switch"},
                        {"device_class", "timestamp"},
                        {"value_template", json_template("v.get('at')", next)}},
                       json_template("{'power': v.get('power')} | tojson", next));
}

Entity hold_entity() {
  const std::string held_settings =
      "s.get('wanted', {}).get('settings', {}).items() | selectattr('1.cause', 'eq', 'hold') "
      "| map('first') | list";
  return status_entity("binary_sensor", "on-hold",
                       {{"name", "Hold"},
                        {"icon", "mdi:hand-back-right-outline"},
                        {"value_template", on_while("'hold' in s or " + held_settings)}},
                       json_template("{'power': v.get('power'), 'until': v.get('until'), "
                                     "'settings': " +
                                         held_settings + "} | tojson",
                                     "s.get('hold', {})"));
}

Entity maintenance_entity() {
  return status_entity("binary_sensor", "in-maintenance",
                       {{"name", "Maintenance"},
                        {"icon", "mdi:wrench-outline"},
                        {"value_template", on_while("'maintenance' in s")}},
                       json_template("{'until': v.get('until'), 'note': v.get('note')} | tojson",
                                     "s.get('maintenance', {})"));
}

Entity resume_entity() {
  Entity entity = status_entity(
      "button", "release",
      {{"name", "Resume schedule"}, {"icon", "mdi:calendar-refresh"}, {"payload_press", "true"}});
  entity.writable = true;
  return entity;
}

}  // namespace

std::vector<Entity> panel_status_entities() {
  return {problem_entity(),     connectivity_entity(), last_failure_entity(), schedule_entity(),
          next_switch_entity(), hold_entity(),         maintenance_entity(),  resume_entity()};
}

Entity agent_problem_entity() {
  constexpr std::array faults{"storage_fault",   "inventory_fault", "rival",
                              "schedule_faults", "policy_faults",   "waiting_for_clock",
                              "broker_faults"};
  std::vector<std::string> readings;
  std::vector<std::string> attributes;
  for (const char* fault : faults) {
    readings.push_back(fmt::format("s.get('{}')", fault));
    attributes.push_back(fmt::format("'{}': {}", fault, readings.back()));
  }
  return condition_entity(
      "problem", "Problem",
      json_template(fmt::format("'ON' if {} else 'OFF'", fmt::join(readings, " or "))),
      json_template(fmt::format("{{{}}} | tojson", fmt::join(attributes, ", "))));
}

Entity agent_connectivity_entity() {
  return condition_entity("connectivity", "Connectivity",
                          "{{ 'ON' if value == 'online' else 'OFF' }}");
}

}  // namespace panelfleet::homeassistant
