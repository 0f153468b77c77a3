#include <fstream>

#include "support.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::profiles {
namespace {

namespace fs = std::filesystem;

class UserProfiles : public ::testing::Test {
 protected:
  testing::TemporaryFolder folder;

  void write(const std::string& name, std::string_view text) {
    std::ofstream(folder / name) << text;
  }

  std::string error() {
    const auto catalog = Catalog::load(folder.path());
    return catalog ? "none" : catalog.error();
  }
};

TEST(Catalog, FindsByNameOrModelInAnyCase) {
  EXPECT_EQ(built_in().find(" BenQ-ST ")->tcp_port(), 4660);
  EXPECT_EQ(built_in().find("rp7503")->name(), "benq-rp");
  EXPECT_EQ(built_in().find("benq"), nullptr);
  EXPECT_THAT(built_in().setting_names(), ::testing::IsSupersetOf({"gamma", "timer_7"}));
}

TEST_F(UserProfiles, AddOnesThatAreBasedOnEachOther) {
  write("a.textproto", R"(name: "child" based_on: "parent" without: "volume" models: "QX2702")");
  write("b.textproto",
        "\xEF\xBB\xBF"
        R"(name: "parent" based_on: "neovo-qx" tcp_port: 99
      setting { name: "fan" type: SWITCH get: "70" set: "70" })");
  write("notes.txt", "not a profile");
  const Catalog catalog = Catalog::load(folder.path()).value();
  const Profile& child = *catalog.find("qx2702");
  EXPECT_EQ(child.name(), "child");
  EXPECT_EQ(child.tcp_port(), 99);
  EXPECT_EQ(child.find("volume"), nullptr);
  EXPECT_EQ(child.find("fan")->encode(switch_value(true), Medium::lan)->data, bytes_of("01"));
  EXPECT_EQ(catalog.find("qx4302")->name(), "neovo-qx");
}

TEST_F(UserProfiles, InheritStagesAndMayGiveTheirOwn) {
  write("a.textproto", R"(name: "mine" based_on: "neovo-qx"
      setting { name: "volume_limits" get: "70" report: "xx*3" set: "70 xx*3" max: 60 }
      setting { name: "backlight" get: "2A" set: "2A" max: 255 stage: INPUT }
      setting { name: "eco" type: SWITCH set: "71" stage: MODE })");
  const Catalog catalog = Catalog::load(folder.path()).value();
  const Profile& mine = *catalog.find("mine");
  EXPECT_EQ(mine.find("user_profile")->stage(), Stage::reset);
  EXPECT_EQ(mine.find("volume_limits")->stage(), Stage::mode);
  EXPECT_EQ(mine.find("backlight")->stage(), Stage::input);
  EXPECT_EQ(mine.find("eco")->stage(), Stage::mode);
  EXPECT_EQ(mine.find("volume")->stage(), Stage::value);
  EXPECT_EQ(setting_of("benq-st", "reboot").stage(), Stage::final);

  // 0xFF is a value wherever the range has it.
  EXPECT_EQ(to_text(mine.find("backlight")->decode(bytes_of("FF")).value()), "255");
  EXPECT_FALSE(mine.find("volume_limits")->decode(bytes_of("FF FF FF")));
}

TEST_F(UserProfiles, ReplaceABuiltInOne) {
  write("a.textproto", R"(name: "benq-st" based_on: "benq-st"
      setting { name: "volume" get: "66" set: "35" max: 30 })");
  const Catalog catalog = Catalog::load(folder.path()).value();
  EXPECT_EQ(catalog.all().size(), built_in().all().size());
  EXPECT_EQ(catalog.find("st4302s")->find("volume")->description().max(), 30);
}

TEST_F(UserProfiles, MayNameTheirFramingWithoutQuotes) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"framing: BENQ", "benq"},
      {"# framing: A6, it's not\nframing:QX", "qx"},
      {"vendor: 'framing: \\' QX'\tframing :\n A6", "a6"},
      {"framing: \"a6\"", "a6"}};
  for (const auto& [text, framing] : cases) {
    write("a.textproto", text + R"( name: "a" tcp_port: 7 setting { name: "mute" get: "01" })");
    ASSERT_EQ(error(), "none");
    const Catalog catalog = Catalog::load(folder.path()).value();
    EXPECT_EQ(catalog.find("a")->framing().name, framing);
    EXPECT_EQ(catalog.find("a")->tcp_port(), 7);
  }
}

TEST_F(UserProfiles, DescribeOddCodings) {
  write("a.textproto", R"(name: "a" based_on: "iiyama-modern"
      setting { name: "source" get: "01" option { name: "hdmi1" code: 1 also: [2, 3] } }
      setting { name: "mute" get: "02" report: "?64 xx" no_reading: 9
                option { name: "on" code: 1 } option { name: "off" code: 2 also: 0 } }
      setting { name: "operating_hours" get: "03" report: "xx*" divisor: 6 max: 99999 }
      setting { name: "temperatures_c" get: "04" report: "xx xx" select: "05 01"
                sensor_bytes: 2 is_signed: true divisor: 2 }
      setting { name: "firmware" get: "06" dotted: true }
      setting { name: "fan_fault" get: "07" report: "xx*" option { name: "on" code: 8 also: 9 } }
      setting { name: "signal" get: "07" report: "xx*" option { name: "off" code: 0xB0 } })");
  ASSERT_EQ(error(), "none");
  const Catalog catalog = Catalog::load(folder.path()).value();
  const Profile& mine = *catalog.find("a");
  EXPECT_EQ(mine.description().evidence(), "");
  EXPECT_EQ(mine.find("temperatures_c")->read()->steps.size(), 2);
  const std::vector<std::array<const char*, 3>> readings{
      {"source", "03", "hdmi1"},           {"mute", "11 00", "false"},
      {"mute", "64 01", "true"},           {"mute", "64 09", "none"},
      {"operating_hours", "06 86", "278"}, {"operating_hours", "01 00 02", "10923"},
      {"operating_hours", "01*9", "none"}, {"temperatures_c", "00 32", "[25]"},
      {"temperatures_c", "FF F6", "[-5]"}, {"firmware", "04 13 50", "04.13.50"},
      {"fan_fault", "B0 09", "true"},      {"fan_fault", "00", "false"},
      {"signal", "09 B0", "false"},        {"signal", "09", "true"}};
  for (const auto& [name, data, text] : readings) {
    const Setting& setting = *mine.find(name);
    const auto value = setting.decode(bytes_of(data));
    EXPECT_EQ(value ? to_text(*value) : "none", text) << name << " " << data;
    if (!value) continue;
    protocol::Bytes report;
    setting.report(setting.parse_reading(*value).value(), report);
    EXPECT_EQ(to_text(setting.decode(report).value()), text);
  }

  protocol::Bytes faults;
  mine.find("fan_fault")->report(switch_value(true), faults);
  mine.find("signal")->report(switch_value(false), faults);
  EXPECT_EQ(protocol::to_hex(faults), "08 B0");
}

TEST_F(UserProfiles, FailWithFileLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"(colour: 1)", "no field named \"colour\""},
      {R"(tcp_port: 70000)", "tcp_port from 1 to 65535"},
      {R"(framing: XYZ)", "one of the framings"},
      {R"(network_standby { setting: "volume" values: "x" remedy: "y" })", "`values` that it"},
      {R"(off_while: "volume")", "off_while must name a switch"},
      {R"(setting { name: "volume" get: "70" max: 9 raises: OVERHEAT })", "only a SWITCH raises"},
      {R"(setting { name: "volume" set: "70" max: 9 divisor: 2 })", "a divisor is for"},
      {R"(setting { name: "mute" get: "70" option { name: "on" code: 2 } })", "are on and off"},
      {R"(setting { name: "mute" get: "70" report: "xx*" })", "needs one option"},
      {R"(setting { name: "key" set: "70" option { name: "a" code: 1 also: 256 } })", "above 255"},
      {R"(without: "timer_1")", "has no 'timer_1'"},
      {R"(alert { frame: "37 01" })", "needs `raises`"},
      {R"(setting { name: "Fan" type: SWITCH get: "70" })", "snake_case"},
      {R"(setting { name: "fan" get: "70" })", "needs a type"},
      {R"(setting { name: "volume" type: TEXT get: "70" })", "volume is a NUMBER in every"},
      {R"(setting { name: "mute" })", "needs a get or a set"},
      {R"(setting { name: "mute" get: "0x70" })", "get: '0x70' is not a code"},
      {R"(setting { name: "mute" set: "70 zz" })", "set: 'zz' is not a byte"},
      {R"(setting { name: "mute" set: "70 01" })", "no xx or dd"},
      {R"(setting { name: "mute" set: "70 xx 00 xx" })", "must stand together"},
      {R"(setting { name: "mute" set: "70 xx .." })", "needs a get"},
      {R"(setting { name: "mute" set: "70" stage: 9 })", "poll and stage take a name"},
      {R"(setting { name: "mute" get: "70" poll: 9 })", "poll and stage take a name"},
      {R"(setting { name: "power" get: "70" set: "71 xx .." })", "power cannot share its frame"},
      {R"(setting { name: "mute" get: "70" bit: 8 })", "bit must be"},
      {R"(setting { name: "volume" set: "70" })", "max above its min"},
      {R"(setting { name: "volume" set: "70" max: 256 })", "from 0 to 255"},
      {R"(setting { name: "mac_address" get: "70" })", "takes xx*6"},
      {R"(setting { name: "source" get: "70" })", "needs an option"},
      {R"(setting { name: "source" get: "70" option { name: "a" } })", "needs a code"},
      {R"(setting { name: "power" set: "70" option { name: "on" code: 1 } })", "on, off and"},
      {R"(setting { name: "key" set: "70" option { name: "a" code: 1 }
          option { name: "b" code: 1 } })",
       "another option has its code"}};
  for (const auto& [text, cause] : cases) {
    write("bad.textproto", "name: \"mine\"\nbased_on: \"iiyama-classic\"\n" + text);
    EXPECT_THAT(error(), ::testing::StartsWith((folder / "bad.textproto:3: ").string())) << text;
    EXPECT_THAT(error(), ::testing::HasSubstr(cause));
  }
}

TEST_F(UserProfiles, FailWhenTheirBasesDoNotAddUp) {
  using ::testing::HasSubstr;
  write("a.textproto", R"(name: "a" based_on: "b")");
  EXPECT_THAT(error(), HasSubstr("a.textproto:1: there is no profile 'b'"));
  write("b.textproto", R"(name: "b" based_on: "a")");
  EXPECT_THAT(error(), HasSubstr("in a circle"));
  write("b.textproto", R"(name: "a" based_on: "benq-st")");
  EXPECT_THAT(error(), HasSubstr("has the same name"));
  write("b.textproto", R"(name: "b" framing: A6 tcp_port: 1 setting { name: "mute" set: "01" })");
  EXPECT_THAT(error(), HasSubstr("no setting has a get"));
  write("b.textproto",
        R"(name: "b" framing: A6 setting { name: "mute" get: "01" poll: ON_DEMAND })");
  EXPECT_THAT(error(), HasSubstr("no setting has a get that is polled"));
  EXPECT_THAT(Catalog::load(folder / "none").error(), HasSubstr("No such file"));
}

}  // namespace
}  // namespace panelfleet::profiles
