#include "client/health_faults.hpp"

#include <fmt/format.h>

#include <map>

namespace panelfleet::client {

std::vector<HealthFault> faults_in(const v1::Health& health) {
  std::vector<HealthFault> faults;
  const auto add = [&](FaultKind kind, std::string_view what, std::string_view detail,
                       std::string name = "") {
    if (detail.empty()) return;
    faults.push_back(
        {.kind = kind, .name = std::move(name), .text = fmt::format("{}: {}", what, detail)});
  };
  const auto add_each = [&](FaultKind kind, const auto& causes) {
    for (const auto& [name, cause] :
         std::map<std::string, std::string>(causes.begin(), causes.end())) {
      add(kind, fmt::format("{} {} cannot run", kind.label, name), cause, name);
    }
  };
  add(storage_fault, "history is not being recorded", health.storage_fault());
  add(inventory_fault, "the inventory file was not loaded", health.inventory_fault());
  add(rival_fault, "another agent runs under the same name, on host", health.rival());
  add(clock_fault, "schedules are waiting",
      health.waiting_for_clock() ? "the clock is not synchronised" : "");
  add(broker_fault, "not everything gets through",
      fmt::to_string(fmt::join(health.broker_faults(), ". Also, ")));
  add_each(schedule_fault, health.schedule_faults());
  add_each(policy_fault, health.policy_faults());
  return faults;
}

}  // namespace panelfleet::client
