#include "config/inventory_import.hpp"

#include <gmock/gmock.h>

#include "sheets.hpp"

namespace panelfleet::config {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Inventory bonn_site() {
  Inventory panels = sheet_of(
                         "id,name,profile,address,monitor_id,tags,mac,baud,room\n"
                         "w1,Window,benq-st,192.0.2.1,,bonn;front,02:00:5e:10:00:01,,G01\n"
                         "left,Left,iiyama-classic,/dev/ttyS0,1,bonn,,19200,\n"
                         "right,Right,iiyama-classic,/dev/ttyS0,2,bonn,,19200,\n")
                         .value()
                         .panels;
  for (v1::Panel& panel : panels) panel.set_site("hq");
  return panels;
}

ImportPlan import_into(const Inventory& site, std::string_view bytes,
                       const ImportChoices& choices = {}) {
  return plan_import(bytes, "p", site, choices, built_in_profiles());
}

// Such as `+new ~changed(name) =same -gone`.
std::string outline(const ImportPlan& plan) {
  std::vector<std::string> parts = plan.problems;
  for (const v1::Panel& panel : plan.added) parts.push_back("+" + panel.id());
  for (const auto& change : plan.changed) {
    parts.push_back(fmt::format("~{}({})", change.after.id(), fmt::join(change.fields, ",")));
  }
  for (const v1::Panel& panel : plan.unchanged) parts.push_back("=" + panel.id());
  for (const std::string& id : plan.delete_panels()) parts.push_back("-" + id);
  return fmt::to_string(fmt::join(parts, " "));
}

TEST(Import, FindsEachRowsPanelAndChangesOnlyWhatTheFileSays) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"name,model,ip\nFront,ST5502S,192.0.2.1\n", "~w1(name)"},
      {"name,model,ip\nwindow,ST5502S,192.0.2.9\n", "~w1(name,address)"},
      {"id,name,model,ip\nw1,Front,ST5502S,192.0.2.9\n", "~w1(name,address)"},
      {"id,name,model,ip\nav-7,Window,ST5502S,192.0.2.1\n", "=w1"},
      {"id,name,model,ip\nw2,Window,ST5502S,192.0.2.9\n", "+w2"},
      {"name,model,ip,tags\nWindow,ST5502S,192.0.2.9,Köln;front\n", "+window"},
      {"name,model,ip,room\nWindow,ST5502S,192.0.2.9,G02\n", "+window"},
      {"name,model,ip,tags\nLeft,ST5502S,192.0.2.9,Köln\n", "+koln-left"},
      {"name,model,ip\nA,ST5502S,a\nA,ST5502S,b\n大厅,ST5502S,c\n", "+a +a-2 +panel-1"},
      {"name,model,ip,monitor id\nB,iiyama-classic,/dev/ttyS0,2\n", "~right(name)"},
      {"name,model,ip\nRight,iiyama LH4360UHS,/dev/ttyS0\n", "=right"},
      {"name,model,ip\nWindow,Zenith 9,DHCP\nNew,ST5502S,TBC\n", "=w1"},
      {"id,tags\nw1,front;bonn\nleft,back\n", "~left(tags) =w1"},
      {"id,room,mac\nw1,,\n", "~w1(mac,labels)"},
  };
  for (const auto& [file, expected] : cases) {
    EXPECT_EQ(outline(import_into(bonn_site(), file)), expected) << file;
  }
}

TEST(Import, RemovesOnlyWhenAsked) {
  const ImportChoices remove{.remove_missing = true};
  EXPECT_EQ(outline(import_into(bonn_site(), "id,name\nleft,Left\n", remove)), "=left -w1 -right");
  EXPECT_THAT(outline(import_into(bonn_site(), "id,model,ip\n", remove)),
              HasSubstr("lists no panel"));
}

TEST(Import, ChecksRowsAgainstThePanelsThatStay) {
  const std::string file = "id,name,model,ip\nleft,Left,ST5502S,192.0.2.1\n";
  EXPECT_THAT(outline(import_into(bonn_site(), file)),
              HasSubstr("the panel 'w1' also has monitor id 1"));
  EXPECT_EQ(outline(import_into(bonn_site(), file, {.remove_missing = true})),
            "~left(profile,address) -w1 -right");
}

TEST(Import, AsksForColumnsAndModelsAndThenRepeatsWithoutChange) {
  const std::string file =
      "Bildschirme 2027\nBezeichnung;Standort;Modell;Adresse;Port;Preis\n"
      "Fenster;Köln Süd;Zenith 9;192.0.2.1;5001;900\n"
      "Fenster;Bonn;zenith 9;192.0.2.2;;900\n";
  ImportPlan plan = import_into({}, file);
  EXPECT_THAT(plan.missing_columns, ElementsAre("name", "profile", "address"));
  ASSERT_EQ(plan.columns.size(), 6);
  EXPECT_THAT(plan.columns[1], ::testing::FieldsAre("Standort", "label", true, "Köln Süd"));
  EXPECT_THAT(plan.columns[4], ::testing::FieldsAre("Port", "port", false, "5001"));

  ImportChoices choices{.columns = {{"bezeichnung", "name"},
                                    {"Standort", "tags"},
                                    {"Modell", "profile"},
                                    {"Adresse", "address"},
                                    {"Preis", "ignore"}}};
  plan = import_into({}, file, choices);
  EXPECT_THAT(plan.unknown_models,
              ElementsAre(::testing::FieldsAre("Zenith 9", ElementsAre(3, 4), "")));
  EXPECT_THAT(plan.problems, ElementsAre(HasSubstr("rows 3-4")));
  EXPECT_THAT(plan.put_panels(), IsEmpty());

  choices.profiles["ZENITH 9"] = "neovo-qx";
  plan = import_into({}, file, choices);
  ASSERT_EQ(outline(plan), "+koln-sud-fenster +bonn-fenster");
  EXPECT_EQ(plan.added[0].address(), "192.0.2.1:5001");
  EXPECT_EQ(plan.added[1].address(), "192.0.2.2:5000");
  EXPECT_TRUE(plan.added[0].labels().empty());
  EXPECT_EQ(outline(import_into(plan.put_panels(), file, choices)),
            "=koln-sud-fenster =bonn-fenster");
}

TEST(Import, AGuessedProfileIsTakenUnlessAnotherIsChosen) {
  const std::string file = "name,model,address\nBar,AG Neovo QX-55,192.0.2.1\n";
  const ImportPlan guessed = import_into({}, file);
  EXPECT_THAT(guessed.unknown_models,
              ElementsAre(::testing::FieldsAre("AG Neovo QX-55", ElementsAre(2), "neovo-qx")));
  EXPECT_EQ(guessed.added.at(0).profile(), "neovo-qx");

  const ImportPlan chosen = import_into({}, file, {.profiles = {{"AG Neovo QX-55", "benq-st"}}});
  EXPECT_EQ(chosen.added.at(0).profile(), "benq-st");
  EXPECT_THAT(chosen.warnings, IsEmpty());
}

TEST(Import, RefusesAChoiceThatFitsNothing) {
  const auto with = [](const ImportChoices& choices) {
    return outline(import_into({}, "name,model,ip,Ort\nA,ST5502S,a,b\n", choices));
  };
  EXPECT_THAT(with({.columns = {{"Ort", "tag"}}}), HasSubstr("did you mean 'tags'?"));
  EXPECT_THAT(with({.columns = {{"Ortt", "tags"}}}), HasSubstr("no column is headed 'Ortt'"));
  EXPECT_THAT(with({.profiles = {{"X", "benq"}}}), HasSubstr("'benq', chosen for 'X', is not"));
}

TEST(Import, ReadsTheChosenSheet) {
  const std::string shops = workbook_bytes("shops.xlsx");
  const ImportPlan plan = import_into({}, shops, {.sheet = "Köln"});
  EXPECT_EQ(outline(plan), "+koln-window");
  EXPECT_THAT(plan.sheets, ElementsAre("Bonn", "Köln"));
  EXPECT_THAT(plan.warnings, IsEmpty());
  EXPECT_THAT(outline(import_into({}, shops, {.sheet = "Ulm"})),
              HasSubstr("the sheets are Bonn, Köln"));
}

}  // namespace
}  // namespace panelfleet::config
