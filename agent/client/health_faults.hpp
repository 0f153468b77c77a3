#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "panelfleet/v1/health.pb.h"

// The one place that reads the faults in an agent's health, and words them.
namespace panelfleet::client {

struct FaultKind {
  // The `fault` label of its metric.
  std::string_view label;
  std::string_view alert;

  bool operator==(const FaultKind&) const = default;
};

inline constexpr FaultKind storage_fault{.label = "storage", .alert = "STORAGE_FAULT"};
inline constexpr FaultKind inventory_fault{.label = "inventory", .alert = "INVENTORY_FAULT"};
inline constexpr FaultKind rival_fault{.label = "rival", .alert = "RIVAL_AGENT"};
inline constexpr FaultKind clock_fault{.label = "clock", .alert = "WAITING_FOR_CLOCK"};
inline constexpr FaultKind schedule_fault{.label = "schedule", .alert = "SCHEDULE_FAULT"};
inline constexpr FaultKind policy_fault{.label = "policy", .alert = "POLICY_FAULT"};
inline constexpr FaultKind broker_fault{.label = "broker", .alert = "BROKER_FAULT"};

inline constexpr std::array fault_kinds{storage_fault,  inventory_fault, rival_fault, clock_fault,
                                        schedule_fault, policy_fault,    broker_fault};

struct HealthFault {
  FaultKind kind;
  // Of the schedule or policy, if it is about one.
  std::string name;
  // Such as `history is not being recorded: the disk is full`.
  std::string text;
};

std::vector<HealthFault> faults_in(const v1::Health& health);

}  // namespace panelfleet::client
