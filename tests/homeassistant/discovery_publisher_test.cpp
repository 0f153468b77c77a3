#include "homeassistant/discovery_publisher.hpp"

#include <gmock/gmock.h>
#include <google/protobuf/struct.pb.h>

#include <utility>
#include <vector>

#include "support/fake_clock.hpp"
#include "support/parsed.hpp"

namespace panelfleet::homeassistant {
namespace {

using ::testing::AnyOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using testing::parsed;
using ::testing::SizeIs;

class DiscoveryPublisherTest : public ::testing::Test {
 protected:
  static constexpr std::string_view lobby = "homeassistant/device/panelfleet_hq/panel-lobby/config";

  struct Sent {
    std::string topic;
    std::string payload;
    Duration at;
  };

  void show(const std::string& id, const v1::Profile& profile, std::string_view state = "{}") {
    v1::Panel panel;
    panel.set_id(id);
    publisher.show(panel, profile, parsed<v1::PanelState>(state));
  }

  // Lets a minute pass, and returns what was sent for the lobby in it.
  std::vector<std::string> settle() {
    sent.clear();
    clock.advance(1min);
    std::vector<std::string> payloads;
    for (const Sent& message : sent) {
      if (message.topic == lobby) payloads.push_back(message.payload);
    }
    return payloads;
  }

  std::string earlier_run(const v1::Profile& profile, Extras extras = {}) const {
    return discovery.payload({.panel = "lobby", .profile = &profile, .extras = std::move(extras)});
  }

  void retain(const std::string& topic, const std::string& payload,
              std::function<void()> delivered) {
    sent.push_back({.topic = topic, .payload = payload, .at = clock.uptime()});
    if (!connected) {
      waiting = std::move(delivered);
      return;
    }
    publisher.on_retained(topic, payload);
    delivered();
  }

  const v1::Profile loud = parsed<v1::Profile>(R"({"name":"loud","settings":[
    {"name":"volume","type":"NUMBER","readable":true,"writable":true,"min":0,"max":100},
    {"name":"co2_ppm","type":"NUMBER","readable":true,"optional":true},
    {"name":"clock_hour","type":"NUMBER","readable":true,"writable":true,"max":23,"on_demand":true},
    {"name":"temperatures_c","type":"RECORD","readable":true,"optional":true}]})");
  const v1::Profile quiet = parsed<v1::Profile>(R"({"name":"quiet","settings":[
    {"name":"volume","type":"NUMBER","readable":true}]})");

  testing::FakeClock clock;
  std::vector<Sent> sent;
  bool connected = true;
  std::function<void()> waiting;
  Discovery discovery{"homeassistant", "panelfleet", "hq"};
  DiscoveryPublisher publisher{clock, discovery,
                               std::bind_front(&DiscoveryPublisherTest::retain, this)};
};

TEST_F(DiscoveryPublisherTest, AnnouncesAPanelOnceWithWhatItsFirstPollsBring) {
  show("lobby", loud);
  clock.advance(500ms);
  show("lobby", loud, R"({"serial_number":"S1"})");
  EXPECT_THAT(settle(), ElementsAre(HasSubstr(R"("serial_number":"S1")")));
}

TEST_F(DiscoveryPublisherTest, SaysNothingWhenOnlyStateChangesOrReadingsGo) {
  show("lobby", loud, R"({"serial_number":"S1","temperatures_c":[40]})");
  settle();
  show("lobby", loud, R"({"serial_number":"S1","temperatures_c":[41],"power":"ON"})");
  show("lobby", loud, R"({"link":"OFFLINE"})");
  EXPECT_THAT(settle(), IsEmpty());
}

TEST_F(DiscoveryPublisherTest, AddsASensorWithItsFirstReading) {
  show("lobby", loud);
  EXPECT_THAT(settle(), ElementsAre(Not(HasSubstr("sensor-temperature_1"))));
  show("lobby", loud, R"({"temperatures_c":[40,41]})");
  EXPECT_THAT(settle(), ElementsAre(HasSubstr("sensor-temperature_2")));
}

TEST_F(DiscoveryPublisherTest, LeavesOutWhatHasNoValue) {
  show("lobby", loud);
  EXPECT_THAT(settle(), ElementsAre(Not(AnyOf(HasSubstr("co2_ppm"), HasSubstr("clock_hour")))));
  show("lobby", loud, R"({"settings":{"co2_ppm":400}})");
  EXPECT_THAT(settle(), ElementsAre(HasSubstr("panel-lobby:sensor-co2_ppm")));
}

TEST_F(DiscoveryPublisherTest, KeepsAControlThatAnEarlierReleaseAnnounced) {
  show("lobby", loud);
  publisher.on_retained(lobby, earlier_run(loud, {"clock_hour"}));
  EXPECT_THAT(settle(), ElementsAre(HasSubstr("panel-lobby:number-clock_hour")));
}

TEST_F(DiscoveryPublisherTest, TakesTheAreaFromTheNarrowestPlace) {
  const auto area = [this](std::string_view row) {
    Device device;
    device.update(parsed<v1::Panel>(row), loud, {});
    return device.area;
  };
  EXPECT_EQ(area(R"({"labels":{"Location":"Bremen"}})"), "Bremen");
  EXPECT_EQ(area(R"({"labels":{"location":"Bremen","room":"Lobby"}})"), "Lobby");
  EXPECT_EQ(area(R"({"labels":{"location":"Bremen","room":""}})"), "Bremen");
  EXPECT_EQ(area(R"({"labels":{"owner":"Ada"}})"), "");
}

TEST_F(DiscoveryPublisherTest, PacesABirthAndStartsWithTheAgent) {
  for (int i = 0; i < 500; ++i) show(std::to_string(i), loud);
  settle();
  publisher.announce_all();
  publisher.announce_all();
  settle();
  ASSERT_THAT(sent, SizeIs(501));
  EXPECT_EQ(sent[0].topic, "homeassistant/device/panelfleet_hq/agent/config");
  for (size_t i = 1; i < sent.size(); ++i)
    EXPECT_GE(sent[i].at - sent[i - 1].at, DiscoveryPublisher::min_interval);
}

TEST_F(DiscoveryPublisherTest, AnnouncesTheAgentAheadOfPanelsThatWait) {
  show("lobby", loud);
  publisher.announce_all();
  settle();
  ASSERT_THAT(sent, SizeIs(2));
  EXPECT_EQ(sent[0].topic, "homeassistant/device/panelfleet_hq/agent/config");
}

TEST_F(DiscoveryPublisherTest, HoldsOneMessageWhileTheBrokerIsAway) {
  connected = false;
  for (const char* id : {"a", "b", "c"}) show(id, loud);
  settle();
  ASSERT_THAT(sent, SizeIs(1));
  connected = true;
  waiting();
  settle();
  EXPECT_THAT(sent, SizeIs(2));
}

TEST_F(DiscoveryPublisherTest, ClearsAPanelThatLeaves) {
  show("lobby", loud);
  settle();
  publisher.remove("lobby");
  EXPECT_THAT(settle(), ElementsAre(""));
}

TEST_F(DiscoveryPublisherTest, ClearsWhatLeftWhileTheAgentWasDownButDoesNotFightARival) {
  publisher.on_retained(lobby, earlier_run(loud));
  EXPECT_THAT(settle(), ElementsAre(""));
  publisher.on_retained(lobby, earlier_run(loud));
  EXPECT_THAT(settle(), IsEmpty());
}

TEST_F(DiscoveryPublisherTest, ClearsAgainEachTimeThatTheCentreStillHasADevice) {
  publisher.on_retained(lobby, earlier_run(loud));
  settle();
  for (int outage = 0; outage < 2; ++outage) {
    EXPECT_TRUE(publisher.on_retained_at_centre(lobby, earlier_run(loud)));
    EXPECT_THAT(settle(), ElementsAre(""));
  }
  EXPECT_FALSE(publisher.on_retained_at_centre(lobby, ""));
  EXPECT_THAT(settle(), IsEmpty());
}

TEST_F(DiscoveryPublisherTest, MendsADeviceAtTheCentreOnlyIfItDiffers) {
  show("lobby", quiet);
  const auto first = settle();
  ASSERT_THAT(first, SizeIs(1));
  EXPECT_FALSE(publisher.on_retained_at_centre(lobby, first[0]));
  EXPECT_THAT(settle(), IsEmpty());
  EXPECT_FALSE(publisher.on_retained_at_centre(lobby, ""));
  EXPECT_EQ(settle(), first);
  EXPECT_FALSE(publisher.on_retained_at_centre(lobby, earlier_run(loud)));
  EXPECT_THAT(settle(),
              ElementsAre(HasSubstr(R"("number-volume":{"platform":"number"})"), first[0]));
}

TEST_F(DiscoveryPublisherTest, LeavesOtherSitesAlone) {
  publisher.on_retained("homeassistant/device/panelfleet_hq2/panel-lobby/config", "{}");
  settle();
  EXPECT_THAT(sent, IsEmpty());
}

TEST_F(DiscoveryPublisherTest, AnnouncesAgainWhenHomeAssistantEmptiesTheTopic) {
  show("lobby", loud);
  const auto first = settle();
  ASSERT_THAT(first, SizeIs(1));
  publisher.on_retained(lobby, "");
  EXPECT_EQ(settle(), first);
}

TEST_F(DiscoveryPublisherTest, RetiresTheComponentsOfAnOldProfile) {
  show("lobby", loud);
  settle();
  show("lobby", quiet);
  EXPECT_THAT(settle(), ElementsAre(HasSubstr(R"("number-volume":{"platform":"number"})"),
                                    Not(HasSubstr("number-volume"))));
  EXPECT_GE(sent[1].at - sent[0].at, DiscoveryPublisher::debounce_delay);
}

TEST_F(DiscoveryPublisherTest, RetiresNothingWhenAProfileChangeIsUndoneAtOnce) {
  show("lobby", loud);
  const auto first = settle();
  ASSERT_THAT(first, SizeIs(1));
  show("lobby", quiet);
  show("lobby", loud);
  const auto later = settle();
  ASSERT_THAT(later, Not(IsEmpty()));
  for (const auto& payload : later)
    EXPECT_EQ(scan_component_keys(payload), scan_component_keys(first[0]));
  EXPECT_EQ(later.back(), first[0]);
}

TEST_F(DiscoveryPublisherTest, RetiresTheComponentsOfAnEarlierRun) {
  show("lobby", quiet);
  publisher.on_retained(lobby, earlier_run(loud, {"temperature_1"}));
  EXPECT_THAT(settle(), ElementsAre(HasSubstr(R"("sensor-temperature_1":{"platform":"sensor"})"),
                                    Not(HasSubstr("sensor-temperature"))));
}

TEST_F(DiscoveryPublisherTest, KeepsSensorsThatThisRunHasNotReadYet) {
  show("lobby", loud);
  publisher.on_retained(lobby, earlier_run(loud, {"temperature_1", "temperature_2"}));
  EXPECT_THAT(settle(), ElementsAre(HasSubstr("panel-lobby:sensor-temperature_2")));
}

TEST_F(DiscoveryPublisherTest, KeepsANameAsText) {
  const std::string name = "Café \\ \"unique_id\":\"x:y\"\n{{ 1 }}";
  const Device device{.panel = "lobby", .name = name, .profile = &loud};
  const std::string payload = discovery.payload(device);
  const auto message = parsed<google::protobuf::Struct>(payload);
  EXPECT_EQ(message.fields().at("device").struct_value().fields().at("name").string_value(), name);
  EXPECT_EQ(scan_component_keys(payload), component_keys(device));
}

TEST(Discovery, MakesAValidNodeIdOfAnyBaseTopic) {
  EXPECT_EQ(Discovery("ha", "acme/av.1", "hq").topic("agent"),
            "ha/device/acme_av_1_hq/agent/config");
}

}  // namespace
}  // namespace panelfleet::homeassistant
