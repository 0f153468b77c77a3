#pragma once

#include <expected>
#include <string_view>

#include "core/task.hpp"
#include "panel/order.hpp"
#include "panel/parts.hpp"

namespace panelfleet::panel {

// A value that a panel has taken or reported.
struct KnownValue {
  Value value;
  bool verified;
};

using ValueResult = std::expected<KnownValue, profiles::Rejection>;

// The exchanges of one plan with its panel. Whatever they reveal goes to the panel's tracker.
class Conversation {
 public:
  static constexpr int max_tries = 3;

  Conversation(const PanelParts& parts, const Plan& plan)
      : parts_(parts), plan_(plan), sleeper_(parts.context.clock) {}

  const PanelParts& parts() const { return parts_; }
  const Plan& plan() const { return plan_; }
  Instant now() const { return parts_.context.clock.now(); }
  protocol::Frame power_frame(Power power) const;

  Sleeper::Sleep pause(Duration delay) { return sleeper_.during(delay); }

  // Makes a read until it is answered or the panel counts as silent. What it finds changed is put
  // down to `cause`.
  Task<line::Reply> read(const profiles::Read& read, std::string_view cause, int tries = max_tries);

  // Finds out who answers, if the connection is new. Returns false if nobody could be asked.
  Task<bool> check_identity();

  // Sends a set once, unless it would reach the wrong panel.
  Task<line::Reply> send(protocol::Frame request);

  Task<ValueResult> get(const profiles::Setting& setting, std::string_view cause);

  // Sets a value and reads it back, as far as the setting allows.
  Task<ValueResult> set(const Assignment& assignment, bool if_different);

  // Why a request about the setting `name` came to nothing.
  profiles::Rejection rejection(const line::Reply& reply, std::string_view name) const;

 private:
  bool barred() const { return parts_.tracker.observed().wrong_panel && !plan_.force; }
  Task<line::Reply> send_until_answered(protocol::Frame request, bool repeatable);
  Task<ValueResult> read_back(const Assignment& assignment);

  const PanelParts& parts_;
  const Plan& plan_;
  Sleeper sleeper_;
};

profiles::Rejection mismatch(std::string_view name, const Value& wanted, const Value& actual);

}  // namespace panelfleet::panel
