#pragma once

#include <gtest/gtest.h>

#include <memory>

#include "line/transport.hpp"
#include "profiles/catalog.hpp"
#include "simulator/chain.hpp"

namespace panelfleet::testing {

inline const profiles::Catalog& built_in_profiles() {
  static const auto catalog = profiles::Catalog::load();
  return *catalog;
}

// Simulated panels that a line can be joined to, with no I/O.
struct Wire {
  Wire(Clock& clock, Address::Kind kind)
      : chain(clock, {.medium = kind == Address::Kind::lan ? profiles::Medium::lan
                                                           : profiles::Medium::serial,
                      .on_bytes =
                          [this](protocol::ByteView bytes) {
                            if (listener != nullptr) listener->on_bytes(bytes);
                          },
                      .on_hang_up = [this] { hang_up(); },
                      .on_reachable =
                          [this] {
                            if (!chain.reachable()) hang_up();
                          }}) {}

  void hang_up() {
    if (listener != nullptr) std::exchange(listener, nullptr)->on_closed("closed");
  }

  line::Transport::Listener* listener = nullptr;
  simulator::Chain chain;
};

// Connects to whichever wire is at its address when it is opened.
class Cable final : public line::Transport {
 public:
  Cable(Clock& clock, Wire* const& at_address) : timer_(clock), at_address_(at_address) {}
  ~Cable() override { close(); }

  void open(Listener& listener) override {
    timer_.after(1ms, [this, &listener] {
      if (!at_address_->chain.reachable()) {
        listener.on_closed("cannot connect");
        return;
      }
      wire_ = at_address_;
      wire_->listener = &listener;
      wire_->chain.connect();
      listener.on_open();
    });
  }

  void write(protocol::ByteView bytes) override { wire_->chain.receive(bytes); }

  void close() override {
    timer_.cancel();
    if (wire_ != nullptr) std::exchange(wire_, nullptr)->listener = nullptr;
  }

  std::string peer() const override { return "192.0.2.1"; }

 private:
  Timer timer_;
  Wire* const& at_address_;
  Wire* wire_ = nullptr;
};

}  // namespace panelfleet::testing
