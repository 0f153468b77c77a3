#include <map>
#include <set>

#include "panelfleet/v1/profile_file.pb.h"
#include "profiles/labels.hpp"
#include "support.hpp"

namespace panelfleet::profiles {
namespace {

// By name, of every setting and option of every built-in profile.
std::map<std::string, std::string> all_labels() {
  std::map<std::string, std::string> labels;
  for (const Profile* profile : built_in().all()) {
    for (const v1::Profile::Setting& setting : profile->description().settings()) {
      labels[setting.name()] = setting.label();
      EXPECT_EQ(setting.option_labels_size(), setting.options_size()) << setting.name();
      const std::set distinct(setting.option_labels().begin(), setting.option_labels().end());
      EXPECT_EQ(distinct.size(), setting.options().size()) << setting.name();
      for (int i = 0; i < setting.option_labels_size(); ++i) {
        labels[setting.options(i)] = setting.option_labels(i);
      }
    }
  }
  return labels;
}

TEST(Labels, AreWrittenAsPeopleDo) {
  const std::map<std::string, std::string> expected{{"hdmi1", "HDMI 1"},
                                                    {"usb_c", "USB-C"},
                                                    {"16_9", "16:9"},
                                                    {"1_4", "1.4"},
                                                    {"cms", "CMS"},
                                                    {"pdf", "PDF"},
                                                    {"wake_on_lan", "Wake-on-LAN"},
                                                    {"co2_ppm", "CO₂"},
                                                    {"6500k", "6500 K"},
                                                    {"displayport_out", "DisplayPort out"},
                                                    {"equalizer_1500hz", "Equalizer 1.5 kHz"},
                                                    {"active_mac_address", "Active MAC address"},
                                                    {"anti_burn_in_hours", "Anti-burn-in hours"},
                                                    {"window_1_source", "Window 1 source"},
                                                    {"180", "180"},
                                                    {"standby", "Standby"}};
  EXPECT_THAT(all_labels(), ::testing::IsSupersetOf(expected));
}

TEST(Labels, NoneInTheCatalogueLooksLikeAnIdentifier) {
  using ::testing::ContainsRegex;
  const auto labels = all_labels();
  ASSERT_GT(labels.size(), 200);
  for (const auto& [name, label] : labels) {
    EXPECT_THAT(label, ContainsRegex("^[A-Z0-9]")) << name;
    // An underscore, a number glued to a word, two bare numbers, or a word without a vowel.
    EXPECT_THAT(label, Not(ContainsRegex(
                           "_|[A-Za-z][0-9]|[0-9][A-Za-z]|[0-9] [0-9]|"
                           "(^| )[B-DF-HJ-NP-TV-Zb-df-hj-np-tv-z][b-df-hj-np-tv-x]{2,}( |$)")));
  }
}

TEST(Labels, EveryWordOfTheVocabularyIsUsed) {
  const auto labels = all_labels();
  const v1::ProfileFile& file = built_in().find("benq-st")->file();
  ASSERT_FALSE(file.words().empty());
  for (const auto& [word, written] : file.words()) {
    v1::ProfileFile without = file;
    without.mutable_words()->erase(word);
    EXPECT_TRUE(std::ranges::any_of(labels, [&](const auto& label) {
      return make_label(label.first, without) != label.second;
    })) << word;
  }
}

TEST(Models, AreFoundAsInvoicesSpellThem) {
  const std::map<std::string, std::string> cases{
      {"BenQ RP-7503", "benq-rp"},
      {"BenQ ST5502S", "benq-st"},
      {"BENQ Board RP 8603, 86\" (9H.F86TK.DE1)", "benq-rp"},
      {"qx-4302", "neovo-qx"},
      {"Iiyama Modern", "iiyama-modern"},
      {"AG Neovo QX-55", "neovo-qx?"},
      {"BenQ RP6502", "benq-rp?"},
      {"iiyama ProLite LH4360UHS-B1AG", "iiyama-modern?"},
      {"LH5554UHS-B1AG", "iiyama-modern?"},
      {"Philips 55BDL4050D/00", "philips-sicp?"},
      {"PHILIPS Signage Solutions Q-Line 86BDL3511Q", "philips-sicp?"},
      {"BDL4330QL", "philips-sicp?"},
      {"Philips BDL4771V/00", "philips-sicp-legacy"},
      {"Philips 55PUS8118", ""},
      {"Acme ST5502S", "benq-st?"},
      {"Acme ST5500", ""},
      {"LH55QMBEBGCXEN", "samsung-mdc?"},
      {"Samsung QB43C 43\" UHD Signage", "samsung-mdc"},
      {"SAMSUNG Smart Signage QM85C (LH85QMCEBGCXEN)", "samsung-mdc?"},
      {"Samsung LH55BECHLGUXEN", ""},
      {"Samsung UE55CU7170", ""},
      {"BenQ", ""},
      {"RP7503 or ST5502S", ""},
      {"benq-rp or benq-st", ""},
      {"", ""}};
  for (const auto& [written, expected] : cases) {
    EXPECT_EQ(profile_for(written), expected) << written;
  }
}

}  // namespace
}  // namespace panelfleet::profiles
