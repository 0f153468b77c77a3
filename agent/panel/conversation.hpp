#pragma once

#include <expected>

#include "core/task.hpp"
#include "line/line.hpp"
#include "panel/knowledge.hpp"
#include "panel/order.hpp"

namespace panelfleet::panel {

// A value that a panel has taken or reported.
struct Done {
  Value value;
  bool verified;
};

using Step = std::expected<Done, profiles::Rejection>;

// The exchanges of one order with its panel. Whatever they reveal goes into the panel's knowledge.
class Conversation {
 public:
  Conversation(const Context& context, const profiles::Profile& profile, line::Station& station,
               Knowledge& knowledge, const Plan& plan);

  const Plan& plan() const { return plan_; }
  const profiles::Profile& profile() const { return profile_; }
  line::Station& station() const { return station_; }
  Knowledge& knowledge() const { return knowledge_; }
  Instant now() const { return context_.clock.now(); }
  profiles::Medium medium() const;
  protocol::Frame power_frame(Power power) const;

  Sleeper::Sleep pause(Duration delay) { return sleeper_.during(delay); }

  // Sends a set once.
  Task<line::Reply> send(protocol::Frame request);
  // Makes a read once. What it finds changed is put down to `cause`.
  Task<line::Reply> look(const profiles::Read& read, std::string_view cause);
  // Makes a read until it is answered or the panel counts as silent.
  Task<line::Reply> read_with_retry(const profiles::Read& read, std::string_view cause);

  Task<Step> get(const profiles::Setting& setting);
  // Sets a value and reads it back, as far as the setting allows.
  Task<Step> set(const Assignment& assignment);

  // Why a request about the setting `name` came to nothing.
  std::unexpected<profiles::Rejection> rejection(const line::Reply& reply,
                                                 std::string_view name) const;

 private:
  Task<line::Reply> send_until_answered(protocol::Frame request, bool repeatable);
  Task<Step> read_back(const Assignment& assignment);

  const Context& context_;
  const profiles::Profile& profile_;
  line::Station& station_;
  Knowledge& knowledge_;
  const Plan& plan_;
  Sleeper sleeper_;
};

std::unexpected<profiles::Rejection> mismatch(std::string_view name, const Value& wanted,
                                              const Value& actual);

}  // namespace panelfleet::panel
