#include "notify/muting.hpp"

#include <algorithm>

#include "core/json.hpp"
#include "core/value.hpp"

namespace panelfleet::notify {

v1::PanelState muting_of(const v1::PanelState& state) {
  v1::PanelState muting;
  if (state.has_maintenance()) *muting.mutable_maintenance() = state.maintenance();
  if (state.has_silenced()) *muting.mutable_silenced() = state.silenced();
  return muting;
}

v1::PanelState muting_after(v1::PanelState muting, const v1::Event& command) {
  if (command.outcome() != v1::Result::OK) return muting;
  const auto read = [&](auto& message) {
    message.Clear();
    if (!from_json(to_text(command.value()), message, UnknownFields::ignore)) message.Clear();
  };
  if (command.name() == "maintenance") read(*muting.mutable_maintenance());
  if (command.name() == "silence") read(*muting.mutable_silenced());
  if (command.name() == "release") muting.Clear();
  return muting;
}

bool is_muted(const v1::PanelState& muting, std::string_view alert) {
  if (muting.has_maintenance()) return true;
  if (!muting.has_silenced()) return false;
  const auto& silenced = muting.silenced().alerts();
  return silenced.empty() || std::ranges::any_of(silenced, [&](int kind) {
           return v1::PanelState::Alert_Name(kind) == alert;
         });
}

v1::PanelState muting_at(v1::PanelState muting, WallTime time) {
  const auto over = [&](const auto& it) {
    return it.has_until() && to_wall_time(it.until()) <= time;
  };
  if (over(muting.maintenance())) muting.clear_maintenance();
  if (over(muting.silenced())) muting.clear_silenced();
  return muting;
}

}  // namespace panelfleet::notify
