#pragma once

#include <gtest/gtest.h>

#include "client/fleet_mirror.hpp"
#include "core/json.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::testing {

template <class Message>
Message message(std::string_view json) {
  Message parsed;
  const auto read = from_json(json, parsed);
  EXPECT_TRUE(read) << read.error();
  return parsed;
}

// A fleet whose site `hq` is online and has no panels yet.
struct FleetFixture : ::testing::Test {
  FakeClock clock;
  client::FleetMirror fleet{clock};

  FleetFixture() {
    fleet.set_broker_fault("");
    fleet.set_status("hq", true);
  }

  void add_panel(const std::string& site, const std::string& id, std::string_view state = "{}") {
    v1::Panel panel;
    panel.set_site(site);
    panel.set_id(id);
    fleet.put(panel);
    auto parsed = message<v1::PanelState>(state);
    parsed.set_site(site);
    parsed.set_panel(id);
    fleet.put(parsed);
  }
};

}  // namespace panelfleet::testing
