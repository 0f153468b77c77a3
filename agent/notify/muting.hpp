#pragma once

#include <string_view>

#include "core/time.hpp"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/panel.pb.h"

// Whether maintenance or a silence keeps an alert from being told.
namespace panelfleet::notify {

// Only the `maintenance` and `silenced` of `state`.
v1::PanelState muting_of(const v1::PanelState& state);

// The same after a command in the panel's history.
v1::PanelState muting_after(v1::PanelState muting, const v1::Event& command);

// As an agent publishes it, which leaves out what has run out.
bool is_muted(const v1::PanelState& muting, std::string_view alert);

// Without what had run out at `time`.
v1::PanelState muting_at(v1::PanelState muting, WallTime time);

}  // namespace panelfleet::notify
