#pragma once

#include <gtest/gtest.h>

#include <optional>

#include "http/message.hpp"
#include "support/fleet_fixture.hpp"

namespace panelfleet::console {

using testing::parsed;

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

struct WithFleet : testing::FleetFixture {
  std::shared_ptr<RecordedReply> reply = std::make_shared<RecordedReply>();
};

}  // namespace panelfleet::console
