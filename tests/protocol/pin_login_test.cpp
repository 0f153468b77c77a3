#include "protocol/pin_login.hpp"

#include "samples.hpp"

namespace panelfleet::protocol {
namespace {

using LoginState = PinClient::State;

const PinLogin& mdc_login() { return *find_framing("mdc")->pin_login; }

// Passes the panel's bytes one at a time, until neither side has more to say.
Bytes relay(PinClient& client, PinServer& panel, Bytes from_panel) {
  Bytes heard;
  while (!from_panel.empty()) {
    Bytes to_panel;
    for (const uint8_t& byte : from_panel) {
      const Decoded decoded = client.decode({&byte, 1});
      std::ranges::copy(decoded.answer, std::back_inserter(to_panel));
      std::ranges::copy(decoded.data, std::back_inserter(heard));
    }
    EXPECT_TRUE(std::ranges::search(to_panel, bytes_of("'246810'")).empty())
        << "a PIN in the clear";
    from_panel = panel.decode(to_panel).answer;
  }
  return heard;
}

TEST(PinLogin, FramesPassBothWaysOnceThePinIsAccepted) {
  PinClient client(mdc_login(), "246810");
  PinServer panel(mdc_login(), "246810", false);
  EXPECT_THAT(relay(client, panel, bytes_of("'MDCSTART<<TLS>>'")), ::testing::IsEmpty());
  ASSERT_EQ(client.state(), LoginState::secured);
  EXPECT_EQ(to_hex(panel.decode(client.encode(bytes_of("AA 11"))).data), "AA 11");
  EXPECT_EQ(to_hex(relay(client, panel, panel.encode(bytes_of("AA FF")))), "AA FF");
}

TEST(PinLogin, EachRefusalIsToldApart) {
  const auto outcome = [](const char* pin, bool blocked) {
    PinClient client(mdc_login(), pin);
    PinServer panel(mdc_login(), "246810", blocked);
    relay(client, panel, bytes_of("'MDCSTART<<TLS>>'"));
    return client.state();
  };
  EXPECT_EQ(outcome("", false), LoginState::no_pin);
  EXPECT_EQ(outcome("0000", false), LoginState::wrong_pin);
  EXPECT_EQ(outcome("246810", true), LoginState::blocked);
}

TEST(PinLogin, WithoutTheGreetingAllPassesAndNoPinIsSent) {
  PinClient client(mdc_login(), "246810");
  EXPECT_THAT(client.decode(bytes_of("'MD'")).data, ::testing::IsEmpty());
  const Decoded decoded = client.decode(bytes_of("AA FF"));
  EXPECT_EQ(to_hex(decoded.data), "4D 44 AA FF");
  EXPECT_THAT(decoded.answer, ::testing::IsEmpty());
  EXPECT_EQ(to_hex(client.encode(bytes_of("AA 11"))), "AA 11");
}

TEST(PinLogin, WhatIsNoTlsBreaksIt) {
  PinClient client(mdc_login(), "246810");
  client.decode(bytes_of("'MDCSTART<<TLS>>'"));
  client.decode(bytes_of("AA FF 00 03 41 11 00 54"));
  EXPECT_EQ(client.state(), LoginState::broken);
}

}  // namespace
}  // namespace panelfleet::protocol
