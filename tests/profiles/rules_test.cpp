// What holds for every profile.

#include <map>
#include <set>

#include "support.hpp"

namespace panelfleet::profiles {
namespace {

using Described = v1::Profile::Setting;
using ::testing::MatchesRegex;

template <class Check>
void for_every_setting(const Check& check) {
  for (const Profile* profile : built_in().all()) {
    for (const Setting& setting : profile->settings()) {
      SCOPED_TRACE(profile->name() + " " + setting.name());
      check(setting, setting.description());
    }
  }
}

std::vector<Value> every_plain_value(const Described& described) {
  std::vector<Value> values;
  for (const std::string& option : described.options()) values.push_back(text_value(option));
  if (described.type() == Described::SWITCH) values = {switch_value(false), switch_value(true)};
  if (described.type() == Described::NUMBER) {
    for (int n = described.min(); n <= described.max(); ++n) values.push_back(number_value(n));
  }
  return values;
}

TEST(Rules, EveryProfileHasTheBasics) {
  std::vector<std::string> names;
  for (const Profile* profile : built_in().all()) {
    names.push_back(profile->name());
    for (const char* name : {"power", "source", "volume", "remote_lock", "keypad_lock"}) {
      EXPECT_TRUE(setting_of(profile->name(), name).description().writable());
    }
    EXPECT_TRUE(setting_of(profile->name(), "source").parse(text_value("hdmi1")));
    EXPECT_FALSE(profile->description().evidence().empty());
    // These panels cannot say their model.
    const char* identity = profile->name() == "philips-sicp-legacy" ? "serial_number" : "model";
    EXPECT_EQ(setting_of(profile->name(), identity).read()->cadence, Cadence::identity);
    EXPECT_EQ(profile->find("power")->parse(text_value("standby")).has_value(),
              profile->framing().name == "benq");
  }
  EXPECT_THAT(names,
              ::testing::ElementsAre("a6-interactive", "benq-rp", "benq-st", "iiyama-classic",
                                     "iiyama-modern", "lg-signage", "neovo-qx", "philips-sicp",
                                     "philips-sicp-legacy", "samsung-mdc", "sharp-nec"));
}

TEST(Rules, TheseFamiliesTakeKeys) {
  for (const char* name :
       {"a6-interactive", "benq-rp", "benq-st", "iiyama-classic", "iiyama-modern", "neovo-qx"}) {
    EXPECT_TRUE(setting_of(name, "key").description().writable());
  }
}

TEST(Rules, AFramingsProbeIsAReadOfEachOfItsProfiles) {
  for (const Profile* profile : built_in().all()) {
    const Read* read = profile->find_read(probe_request(profile->framing()));
    EXPECT_TRUE(read != nullptr && read->safe_to_probe) << profile->name();
  }
}

TEST(Rules, SettingsAreNamedAndDescribed) {
  for_every_setting([](const Setting&, const Described& described) {
    EXPECT_THAT(described.name(), MatchesRegex("[a-z][a-z0-9_]*"));
    EXPECT_THAT(described.description(), MatchesRegex("[A-Z].*\\."));
    EXPECT_NE(described.group(), "other") << "add it to the vocabulary";
    EXPECT_TRUE(described.readable() || described.writable());
    EXPECT_EQ(described.type() == Described::CHOICE, described.options_size() > 1);
    for (const auto& option : described.options()) EXPECT_THAT(option, MatchesRegex("[a-z0-9_]+"));
  });
}

TEST(Rules, ANameHasOneMeaning) {
  std::map<std::string, std::string> meanings;
  std::map<std::string, std::string> names;
  for_every_setting([&](const Setting& setting, const Described& described) {
    const std::string meaning =
        fmt::format("{} {} {} {} {}", Described::Type_Name(described.type()), described.group(),
                    described.unit(), setting.repeatable(), described.description());
    EXPECT_EQ(meanings.emplace(setting.name(), meaning).first->second, meaning);
    EXPECT_EQ(names.emplace(meaning, setting.name()).first->second, setting.name());
    if (setting.name().ends_with("_lock")) {
      EXPECT_THAT(described.options(),
                  ::testing::IsSubsetOf<const char*>({"unlocked", "locked", "locked_except_power",
                                                      "locked_except_volume",
                                                      "locked_except_power_and_volume"}));
    }
    if (setting.name() == "power_on_state") {
      EXPECT_THAT(described.options(), ::testing::AnyOf(::testing::ElementsAre("off", "on", "last"),
                                                        ::testing::ElementsAre("off", "on")));
    }
  });
}

TEST(Rules, NumbersOutOfRangeAreInvalid) {
  for_every_setting([](const Setting& setting, const Described& described) {
    if (described.type() != Described::NUMBER || !described.writable()) return;
    for (const double number :
         {described.min() - 1.0, described.max() + 1.0, described.min() + .5}) {
      const auto value = setting.parse(number_value(number));
      ASSERT_FALSE(value);
      EXPECT_EQ(value.error().outcome, v1::Result::INVALID);
    }
  });
}

TEST(Rules, WhatIsUnsafeSaysSo) {
  for_every_setting([](const Setting& setting, const Described& described) {
    const std::string& name = setting.name();
    EXPECT_EQ(described.needs_force(), name.ends_with("_reset"));
    EXPECT_EQ(!setting.repeatable(), described.type() == Described::ACTION || name == "key" ||
                                         name == "hot_key" || name.ends_with("_step"));
    if (!setting.repeatable()) {
      EXPECT_FALSE(described.readable());
    }
  });
}

TEST(Rules, EveryValueReadsBackAsItWasParsed) {
  for_every_setting([](const Setting& setting, const Described& described) {
    if (!described.writable()) return;
    for (const Value& input : every_plain_value(described)) {
      const Value value = setting.parse(input).value();
      if (!setting.reads_back(value)) {
        // Only a choice, or a setting that cannot be read at all, may have such a value.
        EXPECT_TRUE(!described.readable() || described.type() == Described::CHOICE);
        continue;
      }
      protocol::Bytes data;
      setting.report(value, data);
      EXPECT_TRUE(same(setting.decode(data).value_or(Value()), value)) << to_text(value);
    }
  });
}

TEST(Rules, NoSetIsAlsoARead) {
  for (const Profile* profile : built_in().all()) {
    for (const Setting& setting : profile->settings()) {
      if (!setting.description().writable()) continue;
      for (const Value& input : every_plain_value(setting.description())) {
        const auto set = setting.encode(*setting.parse(input), Medium::lan, protocol::Bytes(8));
        EXPECT_EQ(profile->find_read(*set), nullptr) << setting.name();
      }
    }
  }
}

TEST(Rules, ReadsAreOrderedByCadenceAndStartWithPower) {
  for (const Profile* profile : built_in().all()) {
    EXPECT_TRUE(std::ranges::is_sorted(profile->reads(), {}, &Read::cadence));
    std::vector<std::string> expected;
    for (const char* name : {"power", "source", "signal"}) {
      if (profile->find(name) && profile->find(name)->read()) expected.emplace_back(name);
    }
    std::vector<std::string> status;
    for (const Read& read : profile->reads()) {
      if (read.cadence == Cadence::status) status.push_back(read.settings.front()->name());
      for (const Setting* setting : read.settings) EXPECT_EQ(setting->read(), &read);
    }
    EXPECT_EQ(status, expected);
  }
}

TEST(Rules, NoNumberIsReadFromAPanelThatCannotSay) {
  for_every_setting([](const Setting& setting, const Described& described) {
    if (described.type() != Described::NUMBER || !described.readable()) return;
    protocol::Bytes data;
    setting.report(number_value(described.max()), data);
    setting.report_unknown(data);
    EXPECT_FALSE(setting.decode(data));
  });
}

TEST(Rules, AnEmptyReportHoldsNoValue) {
  for_every_setting(
      [](const Setting& setting, const Described&) { EXPECT_FALSE(setting.decode({})); });
}

}  // namespace
}  // namespace panelfleet::profiles
