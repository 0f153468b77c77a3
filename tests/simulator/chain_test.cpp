#include "simulator/chain.hpp"

#include <gmock/gmock.h>

#include "core/json.hpp"
#include "profiles/catalog.hpp"
#include "support/bytes.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::simulator {
namespace {

using profiles::Medium;

constexpr auto a6_get_power = "A6 01 00 00 00 03 01 19 BC";
constexpr auto a6_on = "A6 01 00 00 00 04 01 18 02 B8";
constexpr auto a6_off = "A6 01 00 00 00 04 01 18 01 BB";
const std::string a6_is_on = "21 01 00 00 04 01 19 02 3E";
const std::string a6_is_off = "21 01 00 00 04 01 19 01 3D";
const std::string a6_refusal = "21 01 00 00 04 01 00 03 26";
const std::string a6_ack = "21 01 00 00 04 01 00 00 25";
constexpr auto benq_ack = "34 30 31 2B 0D";

// One panel on a chain, and the far end of its line.
struct Bench {
  explicit Bench(std::string_view profile, Medium medium = Medium::lan)
      : chain(clock, {.medium = medium,
                      .on_bytes =
                          [this](protocol::ByteView bytes) {
                            heard.insert(heard.end(), bytes.begin(), bytes.end());
                            ++writes;
                          },
                      .on_hang_up = [this] { ++hang_ups; }}),
        panel(add(profile, 1)),
        faults(panel.faults()) {}

  SimulatedPanel& add(std::string_view profile, uint8_t id) {
    static const auto catalog = profiles::Catalog::load().value();
    return chain.add(*catalog.find(profile),
                     {.id = std::to_string(id), .monitor_id = id, .boot_time = 10s});
  }

  // Sends bytes, and returns what comes within `wait`.
  std::string say(std::string_view bytes, Duration wait = 600ms) {
    chain.receive(testing::bytes_of(bytes));
    clock.advance(wait);
    return protocol::to_hex(std::exchange(heard, {}));
  }

  void change(std::string_view name, const std::string& text) const {
    ASSERT_TRUE(panel.change(name, text_value(text)));
  }

  std::string value(std::string_view name) { return to_text(panel.value(name)); }

  testing::FakeClock clock;
  protocol::Bytes heard;
  int writes = 0;
  int hang_ups = 0;
  Chain chain;
  SimulatedPanel& panel;
  v1::Faults& faults;
};

TEST(Manners, APanelIgnoresEverythingWhileItBoots) {
  Bench bench("iiyama-classic");
  EXPECT_EQ(bench.say(a6_off), a6_ack);
  EXPECT_EQ(bench.say(a6_on), a6_ack);
  EXPECT_EQ(bench.say(a6_get_power, 10s), "");
  EXPECT_EQ(bench.say(a6_get_power), a6_is_on);
}

TEST(Manners, AnUnknownCodeOrValueIsRefused) {
  EXPECT_EQ(Bench("a6-interactive").say("A6 01 00 00 00 03 01 15 B0"),
            "21 01 00 00 04 01 00 03 26");
  EXPECT_EQ(Bench("benq-st").say("'801s$176' 0D"), "34 30 31 2D 0D");
  EXPECT_EQ(Bench("neovo-qx").say("A8 06 01 00 67 5D 0D"), "25 07 01 00 2D 5D 01 0D");
}

TEST(Manners, AQxDropsHastyPacketsAndIdleConnections) {
  Bench bench("neovo-qx");
  EXPECT_EQ(bench.say("A8 06 01 00 67 5F 0D", 500ms), "25 07 01 00 72 5F 06 0D");
  EXPECT_EQ(bench.say("A8 06 01 00 67 5F 0D", 14min), "");
  EXPECT_EQ(bench.chain.dropped_packets(), 1);
  EXPECT_EQ(bench.hang_ups, 0);
  bench.clock.advance(1min);
  EXPECT_EQ(bench.hang_ups, 1);
}

TEST(Manners, AQxChainObeysABroadcast) {
  Bench bench("neovo-qx");
  SimulatedPanel& second = bench.add("neovo-qx", 2);
  EXPECT_EQ(bench.say("A8 07 00 00 73 50 14 0D"), "");
  EXPECT_EQ(bench.value("volume"), "20");
  EXPECT_TRUE(second.sets().at(0).broadcast());
  second.faults().set_answer_broadcast(true);
  EXPECT_EQ(bench.say("A8 07 00 00 73 50 14 0D"), "25 06 02 00 2B 50 0D");
}

TEST(Manners, BenqStandbyEndsLanUntilWakeOnLan) {
  Bench bench("benq-rp");
  for (const bool enabled : {true, false}) {
    ASSERT_TRUE(bench.panel.change("wake_on_lan", switch_value(enabled)));
    EXPECT_EQ(bench.say("'801s!002' 0D"), benq_ack);
    EXPECT_FALSE(bench.chain.reachable());
    EXPECT_EQ(bench.say("'801s!001' 0D"), "");
    bench.panel.wake_on_lan();
    bench.clock.advance(10s);
    EXPECT_EQ(bench.chain.reachable(), enabled);
    EXPECT_EQ(bench.value("power"), enabled ? "ON" : "STANDBY");
  }
}

TEST(Manners, InStandbyOnlyAnRpReportsPowerOverSerial) {
  for (const std::string profile : {"benq-st", "benq-rp"}) {
    Bench bench(profile, Medium::serial);
    bench.say("'801s!002' 0D");
    EXPECT_EQ(bench.say("'801gl000' 0D"), profile == "benq-st" ? "" : "38 30 31 72 6C 30 30 32 0D");
    EXPECT_EQ(bench.say("'801s!001' 0D"), benq_ack);
  }
}

TEST(Manners, PowerSaveModesDecideWhatWakesAPanel) {
  for (const auto mode : {v1::Faults::NEEDS_WAKE_ON_LAN, v1::Faults::NEVER_WAKES}) {
    Bench bench("iiyama-modern");
    bench.faults.set_when_off(mode);
    EXPECT_EQ(bench.say(a6_off), a6_ack);
    EXPECT_EQ(bench.say(a6_on), "");
    bench.panel.wake_on_lan();
    EXPECT_EQ(bench.value("power"), mode == v1::Faults::NEVER_WAKES ? "OFF" : "ON");
  }
}

TEST(Manners, HoursRiseWhileItIsOnAndTemperaturesMove) {
  Bench bench("neovo-qx");
  ASSERT_TRUE(bench.panel.change("operating_hours", number_value(100)));
  const std::string before = bench.value("temperatures_c");
  bench.clock.advance(5min);
  EXPECT_NE(bench.value("temperatures_c"), before);
  bench.clock.advance(3h);
  ASSERT_TRUE(bench.panel.change("power", text_value("off")));
  bench.clock.advance(5h);
  EXPECT_EQ(bench.value("operating_hours"), "103");
}

TEST(Manners, BenqTimersSwitchItByItsOwnClock) {
  Bench bench("benq-st", Medium::serial);
  EXPECT_EQ(bench.say("'801s' 9B '006' 0D"), benq_ack);  // Monday, 06:00.
  EXPECT_EQ(bench.say("'>01s' E0 71 02 08 1E 07 00 02 00 00 0D", 59min), benq_ack);
  EXPECT_EQ(bench.value("power"), "ON");
  bench.clock.advance(1min);
  EXPECT_EQ(bench.value("power"), "STANDBY");
  bench.panel.skip_clock(90min);
  EXPECT_EQ(bench.value("power"), "ON");
  EXPECT_EQ(bench.value("source"), "hdmi2");
  bench.clock.advance(23h);  // Tuesday, 07:30.
  EXPECT_EQ(bench.value("power"), "ON");
  EXPECT_EQ(bench.value("clock_day"), "5");
}

TEST(Faults, RepliesAreSplitDoubledEchoedAndNoisy) {
  Bench bench("iiyama-classic");
  bench.faults.set_split(true);
  EXPECT_EQ(bench.say(a6_get_power), a6_is_on);
  EXPECT_EQ(bench.writes, 9);
  bench.faults.set_doubled(true);
  bench.faults.set_echoed(true);
  bench.faults.set_noise(true);
  EXPECT_EQ(bench.say(a6_get_power),
            fmt::format("{0} 00 FF 0D 21 01 00 00 FE {1} {1}", a6_get_power, a6_is_on));
}

TEST(Faults, LateRepliesStayInOrderAndOutliveASerialConnection) {
  Bench bench("iiyama-classic", Medium::serial);
  bench.faults.set_late_ms(3000);
  EXPECT_EQ(bench.say(a6_get_power), "");
  bench.faults.set_late_ms(0);
  bench.chain.connect();
  EXPECT_EQ(bench.say(a6_on, 3s), a6_is_on + " " + a6_ack);
}

TEST(Faults, ANewConnectionStartsWithLeftovers) {
  Bench bench("iiyama-classic");
  bench.say(a6_get_power);
  bench.faults.set_leftover(true);
  bench.chain.connect();
  EXPECT_EQ(bench.say(""), a6_ack + " " + a6_is_on);
}

TEST(Faults, OffIsAnsweredAndObeyedOrNot) {
  struct Case {
    const char* faults;
    std::string reply;
    const char* power;
  };
  for (const auto& [faults, reply, power] : std::initializer_list<Case>{
           {.faults = "{silent:true}", .reply = "", .power = "ON"},
           {.faults = "{ignore_sets:true}", .reply = a6_ack, .power = "ON"},
           {.faults = "{refuse_all:true}", .reply = "21 01 00 00 04 01 00 03 26", .power = "ON"},
           {.faults = "{drop_acks:true}", .reply = "", .power = "OFF"},
           {.faults = "{no_ack_on_off:true}", .reply = "", .power = "OFF"},
           {.faults = "{close_mid_command:1}", .reply = "", .power = "OFF"},
           {.faults = "{other_acks:true}",
            .reply = "21 01 00 00 04 01 18 00 3D",
            .power = "OFF"}}) {
    Bench bench("iiyama-classic");
    ASSERT_TRUE(from_json(faults, bench.faults));
    EXPECT_EQ(bench.say(a6_off), reply) << faults;
    EXPECT_EQ(bench.value("power"), power) << faults;
    EXPECT_EQ(bench.hang_ups, bench.faults.has_close_mid_command() ? 1 : 0);
  }
}

TEST(Faults, ASecondOffWakes) {
  Bench bench("iiyama-classic");
  bench.faults.set_second_off_wakes(true);
  for (const char* power : {"OFF", "ON"}) {
    bench.say(a6_off);
    EXPECT_EQ(bench.value("power"), power);
  }
}

TEST(Faults, ASlowPanelReadsAsBeforeForAWhile) {
  Bench bench("iiyama-classic");
  bench.faults.set_slow_off_ms(10'000);
  bench.faults.set_slow_on_ms(5000);
  EXPECT_EQ(bench.say(a6_off, 9s), a6_ack);
  EXPECT_EQ(bench.say(a6_get_power, 1s), a6_is_on);
  EXPECT_EQ(bench.say(a6_get_power), a6_is_off);
  EXPECT_EQ(bench.say(a6_on, 4s), a6_ack);
  EXPECT_EQ(bench.say(a6_get_power, 11s), a6_is_off);
  EXPECT_EQ(bench.say(a6_get_power), a6_is_on);
}

TEST(Faults, ASecondOffUndoesASlowOne) {
  Bench bench("iiyama-classic");
  ASSERT_TRUE(from_json("{slow_off_ms:10000,second_off_wakes:true}", bench.faults));
  bench.say(a6_off);
  bench.say(a6_off, 1min);
  EXPECT_EQ(bench.value("power"), "ON");
}

TEST(Faults, ABusyPanelAnswersReadsAndRefusesSets) {
  constexpr auto set_volume = "A6 01 00 00 00 04 01 44 14 F2";
  Bench bench("iiyama-classic");
  bench.faults.set_busy_ms(38'000);
  EXPECT_EQ(bench.say(a6_off, 38s), a6_ack);
  EXPECT_EQ(bench.say(a6_on, 36s), a6_ack);
  EXPECT_EQ(bench.say(a6_get_power, 1s), a6_is_on);
  EXPECT_EQ(bench.say(set_volume, 1s), a6_refusal);
  EXPECT_EQ(bench.say(set_volume), a6_ack);
}

TEST(Faults, ItRebootsAtOffAndReturnsLit) {
  Bench bench("iiyama-classic");
  bench.faults.set_reboot_at_off(1);
  EXPECT_EQ(bench.say(a6_off), "");
  EXPECT_EQ(bench.say(a6_get_power, 10s), "");
  EXPECT_EQ(bench.say(a6_get_power), a6_is_on);
  EXPECT_EQ(bench.say(a6_off), a6_ack);
  EXPECT_EQ(bench.value("power"), "OFF");
}

TEST(Faults, WithoutMainsItIsDeadAndThenItBoots) {
  struct Case {
    const char* faults;
    const char* before;
    std::string after;
    const char* volume;
  };
  for (const auto& [faults, before, after, volume] : std::initializer_list<Case>{
           {.faults = "{}", .before = "on", .after = a6_is_on, .volume = "7"},
           {.faults = "{}", .before = "off", .after = a6_is_off, .volume = "7"},
           {.faults = "{on_with_mains:true}", .before = "off", .after = a6_is_on, .volume = "7"},
           {.faults = "{on_with_mains:false}", .before = "on", .after = a6_is_off, .volume = "7"},
           {.faults = "{forgets_settings:true}",
            .before = "off",
            .after = a6_is_off,
            .volume = "30"}}) {
    SCOPED_TRACE(faults);
    Bench bench("iiyama-classic");
    ASSERT_TRUE(from_json(faults, bench.faults));
    bench.change("volume", "7");
    bench.change("power", before);
    bench.panel.set_mains(false);
    bench.panel.wake_on_lan();
    EXPECT_EQ(bench.say(a6_on, 1min), "");
    EXPECT_FALSE(bench.chain.reachable());
    EXPECT_EQ(bench.value("power"), "OFF");

    bench.panel.set_mains(true);
    EXPECT_EQ(bench.say(a6_get_power, 10s), "");
    EXPECT_TRUE(bench.chain.reachable());
    EXPECT_EQ(bench.say(a6_get_power), after);
    EXPECT_EQ(bench.value("volume"), volume);
  }
}

TEST(Faults, TheConnectionClosesOnceTheWholeReplyIsOut) {
  Bench bench("iiyama-classic");
  ASSERT_TRUE(from_json("{close_after_reply:true,split:true}", bench.faults));
  EXPECT_EQ(bench.say(a6_get_power, 26ms), a6_is_on.substr(0, 23));
  EXPECT_EQ(bench.hang_ups, 0);
  EXPECT_EQ(bench.say(a6_off), "3E");
  EXPECT_EQ(bench.hang_ups, 1);
  EXPECT_EQ(bench.value("power"), "ON");
  bench.chain.connect();
  EXPECT_EQ(bench.say(a6_off), a6_ack);
  EXPECT_EQ(bench.hang_ups, 2);
}

TEST(Faults, APresetOverwritesTheNumbersOfItsGroups) {
  Bench board("benq-rp");
  const auto choose = [&](const char* name, int option) {
    board.change(name, board.panel.profile().find(name)->description().options(option));
    return board.value("brightness") + " " + board.value("treble");
  };
  EXPECT_EQ(choose("picture_mode", 1), "50 50");
  board.faults.set_presets_overwrite(true);
  EXPECT_EQ(choose("picture_mode", 0), "13 50");
  EXPECT_EQ(choose("sound_mode", 1), "13 26");

  Bench qx("neovo-qx");
  qx.faults.set_presets_overwrite(true);
  qx.change("user_profile", "user_3");
  EXPECT_EQ(qx.value("backlight") + " " + qx.value("volume"), "39 39");
}

TEST(Faults, VolumeLimitsBoundTheVolume) {
  Bench bench("iiyama-classic");
  bench.faults.set_presets_overwrite(true);
  bench.change("volume_limits", R"({"min":5,"max":20,"switch_on":10})");
  EXPECT_EQ(bench.value("volume"), "20");
  bench.change("volume", "2");
  EXPECT_EQ(bench.value("volume"), "5");
}

TEST(Faults, EachWindowHasItsOwnAspectRatio) {
  Bench bench("neovo-qx");
  bench.faults.set_presets_overwrite(true);
  const std::string factory = bench.value("aspect_ratio");
  const std::string other = bench.panel.profile().find("aspect_ratio")->description().options(1);
  bench.change("aspect_ratio", other);
  bench.change("aspect_ratio_window", "window_2");
  EXPECT_EQ(bench.value("aspect_ratio"), factory);
  bench.change("aspect_ratio_window", "window_1");
  EXPECT_EQ(bench.value("aspect_ratio"), other);
}

TEST(Faults, APanelThatIsOffCannotSayItsNumbers) {
  constexpr auto get_volume = "A6 01 00 00 00 03 01 45 E0";
  Bench bench("iiyama-classic");
  bench.faults.set_unknown_when_off(true);
  EXPECT_EQ(bench.say(get_volume), "21 01 00 00 04 01 45 1E 7E");
  bench.say(a6_off);
  EXPECT_EQ(bench.say(get_volume), "21 01 00 00 04 01 45 FF 9F");
  EXPECT_EQ(bench.say("A6 01 00 00 00 04 01 0F 02 AF"), "21 01 00 00 05 01 0F FF FF 2B");
  EXPECT_EQ(bench.say("A6 01 00 00 00 03 01 2F 8A"), "21 01 00 00 04 01 2F FF F5");
  EXPECT_EQ(bench.say(a6_get_power), a6_is_off);
}

TEST(Faults, AnAlertComesOnceBetweenRequestAndReply) {
  Bench bench("neovo-qx");
  bench.faults.set_alert_before_reply(v1::PanelState::OVERHEAT);
  EXPECT_EQ(bench.say("A8 06 01 00 67 5F 0D"), "25 07 01 00 66 37 02 0D 25 07 01 00 72 5F 06 0D");
  EXPECT_EQ(bench.say("A8 06 01 00 67 5F 0D"), "25 07 01 00 72 5F 06 0D");
}

}  // namespace
}  // namespace panelfleet::simulator
