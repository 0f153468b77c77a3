#pragma once

#include <gtest/gtest.h>

#include <optional>

#include "console/fleet.hpp"
#include "core/json.hpp"
#include "http/message.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::console {

template <class Message>
Message message(std::string_view json) {
  Message parsed;
  const auto read = from_json(json, parsed);
  EXPECT_TRUE(read) << read.error();
  return parsed;
}

// A client that keeps what it is sent.
struct RecordedReply final : http::Responder {
  std::optional<http::Response> response;
  std::vector<std::string> writes;
  bool ended = false;
  bool connected = true;
  size_t untaken = 0;

  void send(http::Response whole) override { response = std::move(whole); }
  void begin(http::Response start) override { response = std::move(start); }
  void write(std::string_view bytes) override {
    if (bytes != "\n") writes.emplace_back(bytes);
  }
  void end() override { ended = true; }
  bool open() const override { return connected; }
  size_t backlog() const override { return untaken; }
};

// A fleet whose site `hq` is online and has no panels yet.
struct WithFleet : ::testing::Test {
  testing::FakeClock clock;
  Fleet fleet{clock};
  std::shared_ptr<RecordedReply> reply = std::make_shared<RecordedReply>();

  WithFleet() {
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

}  // namespace panelfleet::console
