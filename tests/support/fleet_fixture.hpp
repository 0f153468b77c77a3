#pragma once

#include <gtest/gtest.h>

#include "client/fleet_mirror.hpp"
#include "support/fake_clock.hpp"
#include "support/parsed.hpp"

namespace panelfleet::testing {

// A fleet whose site `hq` is online and has no panels yet.
struct FleetFixture : ::testing::Test {
  FakeClock clock;
  client::FleetMirror fleet{clock};

  FleetFixture() {
    fleet.set_broker_fault("");
    fleet.set_status("hq", true);
  }

  void add_panel(const std::string& site, const std::string& id, std::string_view json = "{}") {
    v1::Panel panel;
    panel.set_site(site);
    panel.set_id(id);
    fleet.put(panel);
    auto state = parsed<v1::PanelState>(json);
    state.set_site(site);
    state.set_panel(id);
    fleet.put(state);
  }
};

}  // namespace panelfleet::testing
