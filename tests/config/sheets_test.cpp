#include "sheets.hpp"

#include <gmock/gmock.h>

#include "config/spelling.hpp"
#include "core/names.hpp"
#include "core/target.hpp"
#include "problem.hpp"

namespace panelfleet::config {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Expected<InventoryFile> sheet_with_address(std::string_view cell) {
  return sheet_of(fmt::format("name,profile,address\nA,benq-st,\"{}\"\n", cell));
}

std::vector<std::string> ids_in(std::string_view bytes) {
  const auto file = sheet_of(bytes);
  if (!file) return {file.error()};
  std::vector<std::string> ids;
  for (const v1::Panel& panel : file->panels) ids.push_back(panel.id());
  return ids;
}

TEST(Sheets, AddressesAreReadAsPeopleCopyThem) {
  const std::map<std::string, std::vector<std::string>> spellings{
      {"192.0.2.10:4660",
       {"192.000.002.010", "192. 0. 2. 10", "192,0,2,10", "192.0.2.10.", "http://192.0.2.10",
        "HTTPS://192.0.2.10/index.html", "IP: 192.0.2.10", "IP 192.0.2.10",
        "IP address = 192.0.2.10", "IP-Adresse: 192.000.002.010 (fest)", "192.0.2.10 (2nd floor)",
        "192.0.2.10 [static]", "192.0.2.10/24", "192.0.2.10 / 255.255.255.0"}},
      {"192.0.2.10:5000",
       {"192.000.002.010:5000", "tcp://192.0.2.10:5000/", "192.0.2.10, port 5000",
        "192.0.2.10 (Port: 5000)", "IP 192.0.2.10:5000", "IP: 192.0.2.10:5000"}},
      {"gateway://192.0.2.10:4001", {"gateway://192.000.002.010:4001 (rack)"}},
      {"ip:5000", {"IP:5000"}},
      {"[2001:db8::1]:4660", {"[2001:db8::1]", "http://[2001:db8::1]/"}},
      {"/dev/ttyUSB0", {"ttyUSB0", "dev/ttyusb0", "ttyUSB0 (left)"}}};
  for (const auto& [address, cells] : spellings) {
    for (const std::string& cell : cells) {
      const auto file = sheet_with_address(cell);
      ASSERT_TRUE(file) << cell << ": " << file.error();
      EXPECT_EQ(file->panels.at(0).address(), address) << cell;
      EXPECT_THAT(file->warnings, IsEmpty()) << cell;
    }
  }
}

TEST(Sheets, NoPartOfAnAddressIsDroppedInSilence) {
  for (const char* cell : {"192.0.2.10 (ID 2)", "192.0.2.10 (5000)", "192.0.2.10 (192.0.2.11)",
                           "192.0.2.10 / 192.0.2.11", "192.0.2.10\n192.0.2.11", "192.0.2.0/24",
                           "192.0.2.300", "ftp://192.0.2.10"}) {
    EXPECT_THAT(problem(sheet_with_address(cell)), HasSubstr("row 2, column C")) << cell;
  }
  for (const char* cell : {"COM3", "com 3:", R"(\\.\COM12)", "COM3 (USB)"}) {
    EXPECT_THAT(problem(sheet_with_address(cell)), HasSubstr("what Windows calls")) << cell;
  }
  for (const char* cell : {"http://198.51.100.101:8080/", "198051100101"}) {
    const InventoryFile file = sheet_with_address(cell).value();
    EXPECT_EQ(file.panels.at(0).address(), "198.51.100.101:4660");
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr(cell)));
  }
}

TEST(Sheets, PlaceholdersAndRepeatedMacsAreWarnedOf) {
  for (const char* cell : {"DHCP", "TBC", "t.b.d.", "10.1.2.x", "10.1.xxx.xxx", "0.0.0.0"}) {
    const InventoryFile file = sheet_with_address(cell).value();
    EXPECT_EQ(file.panels.size(), 1);
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("looks like a placeholder"))) << cell;
  }
  const InventoryFile file = sheet_of(
                                 "name,profile,address,mac,monitor_id\n"
                                 "A,benq-st,DHCP,TBC\nB,benq-st,tbc\nC,benq-st,TBC\n"
                                 "D,benq-st,d,02:00:5e:10:00:01\nE,benq-st,d,02005E100001,2\n"
                                 "F,benq-st,f,02-00-5E-10-00-01\nG,benq-st,?\n")
                                 .value();
  EXPECT_THAT(file.warnings,
              ElementsAre(HasSubstr("row 2, column D (mac): 'TBC' is a placeholder"),
                          HasSubstr("row 2, column C (address): 'DHCP' looks like"),
                          AllOf(HasSubstr("rows 3-4, 8, column C"), HasSubstr("left out")),
                          HasSubstr("row 7, column D (mac): row 5 also has the MAC")));
  ASSERT_EQ(file.table.rows.size(), 4);
  EXPECT_EQ(file.panels[1].id(), "d");
  EXPECT_EQ(file.table.rows[1].number, 5);
}

TEST(Sheets, AColumnThatLooksLikePartOfTheAddressIsWarnedOf) {
  const auto with = [](std::string_view heading, std::string_view cell) {
    return sheet_of(fmt::format("name,profile,address,{}\nA,benq-st,h,{}\n", heading, cell))
        .value();
  };
  EXPECT_THAT(problem(sheet_of("name,profile,ip,Port\nA,benq-st,h,4001\nB,benq-st,h,4002\n")),
              HasSubstr("column D (Port) looks like part of the address"));
  using Column = std::pair<const char*, const char*>;
  for (const auto& [heading, cell] :
       {Column{"Port", "5000"}, Column{"TCP-Port", "23"}, Column{"Set ID", "2"},
        Column{"COM port", "COM3"}, Column{"New IP", "192.0.2.1"}}) {
    const InventoryFile file = with(heading, cell);
    EXPECT_EQ(file.panels.at(0).address(), "h:4660");
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("looks like part of the address"))) << heading;
  }
  for (const auto& [heading, cell] :
       {Column{"Port", "4660"}, Column{"Port", "-"}, Column{"Switch port", "12"},
        Column{"Set ID", "1"}, Column{"Airport", "CGN"}, Column{"Serial number", "7"}}) {
    EXPECT_THAT(with(heading, cell).warnings, IsEmpty()) << heading;
  }
}

TEST(Sheets, TagsAreFoldedAlikeInRowsAndTargets) {
  const auto file =
      sheet_of("name,profile,address,tags\nA,benq-st,h,\"Köln Süd, Window; a__B-\"\n");
  EXPECT_THAT(file.value().panels.at(0).tags(), ElementsAre("koln-sud", "window", "a__b-"));

  v1::Target target;
  target.add_tags("Köln Süd");
  target.add_except_tags("Food & Drink");
  EXPECT_THAT(canonical_target(target).value().tags(), ElementsAre("koln-sud"));
  EXPECT_THAT(canonical_target(target).value().except_tags(), ElementsAre("food-drink"));
  for (const char* unsafe : {"shop*", "店 1", "a,b", "#"}) EXPECT_EQ(fold_tag(unsafe), unsafe);
}

TEST(Sheets, TheSameNameInTwoShopsIsNoClash) {
  const std::string columns = "name,profile,address,tags,Store\n";
  const std::string bonn = "Window,benq-st,a,front;Bonn\n";
  const std::string koln = "Window,benq-st,b,front;Köln\n";
  EXPECT_THAT(ids_in(columns + bonn + koln + "Till,benq-st,c,Bonn\n"),
              ElementsAre("bonn-window", "koln-window", "till"));
  EXPECT_THAT(ids_in(columns + koln + bonn), ElementsAre("koln-window", "bonn-window"));
  EXPECT_THAT(ids_in(columns + "Till,benq-st,a,,Shop 1\nTill,benq-st,b,,Shop 2\n"),
              ElementsAre("shop-1-till", "shop-2-till"));
  EXPECT_THAT(sheet_of(columns + bonn + koln).value().warnings,
              ElementsAre(AllOf(HasSubstr("rows 2-3"), HasSubstr("'bonn-window'"))));
  EXPECT_THAT(ids_in(columns + bonn + "Window,benq-st,b,Bonn;front\n"),
              ElementsAre(HasSubstr("row 2 already has the id 'window'")));
}

TEST(Sheets, ARunningPanelKeepsItsIdWhicheverNamesakesComeAndGo) {
  // Each version is `address,tags,id` for some panels called Till, and follows the one before.
  const auto last_ids = [](const std::vector<std::string>& versions) {
    Inventory running;
    for (const std::string& version : versions) {
      std::string text = "name,profile,address,tags,id\n";
      for (const std::string& row : split(version, " ")) text += "Till,benq-st," + row + "\n";
      const auto file = parse_inventory_file(text, "p", built_in_profiles(), running);
      if (!file) return file.error();
      running = file->panels;
    }
    std::string ids;
    for (const v1::Panel& panel : running) ids += (ids.empty() ? "" : " ") + panel.id();
    return ids;
  };
  const std::vector<std::pair<std::vector<std::string>, std::string>> table{
      {{"a,bonn", "b,ulm a,bonn"}, "ulm-till till"},
      {{"a,bonn", "a,bonn b,ulm", "a,bonn b,ulm"}, "till ulm-till"},
      {{"a,bonn", "a,bonn b"}, "till till-2"},
      {{"a", "a,bonn b"}, "till till-2"},
      {{"a,bonn", "c,bonn b,ulm"}, "till ulm-till"},
      {{"a,bonn", "a,bonn b,ulm", "b,ulm"}, "ulm-till"},
      {{"a,bonn b,ulm", "a,bonn"}, "bonn-till"},
      {{"a,bonn b,ulm", "a,bonn", "c,bonn;front"}, "bonn-till"},
      {{"a,bonn b,ulm", "a,kiel b,ulm"}, "bonn-till ulm-till"},
      {{"a,bonn b,ulm", "b,bonn a,ulm"}, "bonn-till ulm-till"},
      {{"a,bonn;x b,ulm", "a,bonn;x b,ulm c,bonn;y"}, "bonn-till ulm-till y-till"},
      {{"a,bonn", "a,bonn b,ulm,till"}, "bonn-till till"},
      {{"a,bonn b,ulm", "a,bonn,mine b,ulm"}, "mine ulm-till"},
  };
  for (const auto& [versions, ids] : table) EXPECT_EQ(last_ids(versions), ids) << versions.back();
  EXPECT_THAT(last_ids({"a,bonn b,ulm", "a b"}), HasSubstr("already has the id 'till'"));
}

TEST(Sheets, OneCauseIsOneMessage) {
  std::string file = "name,model,address\n";
  for (int i = 0; i < 200; ++i)
    file += fmt::format("P{0},{1},COM{0}\n", i, i == 7 ? "QX-55" : "Zenith 9");
  EXPECT_THAT(problem(sheet_of(file)),
              ::testing::MatchesRegex(
                  "p:2: rows 2-8, 10-201, column B .model.: 'Zenith 9' is not[^\n]*\n"
                  "p:2: rows 2-201, column C .address.: as in row 2, 'COM0' is [^\n]*"));
}

TEST(Sheets, AGuessedProfileIsSaidToBeOne) {
  const InventoryFile file = sheet_of(
                                 "name,model,ip\nGround floor\nA,AG Neovo QX-55,a\n"
                                 "B,BenQ RP-7503,b\nC,ag neovo qx-55,c\n")
                                 .value();
  EXPECT_EQ(file.panels.at(0).profile(), "neovo-qx");
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("row 2: 'Ground floor' stands alone"),
                                         AllOf(HasSubstr("rows 3, 5, column B"),
                                               HasSubstr("neovo-qx is a guess"))));
}

}  // namespace
}  // namespace panelfleet::config
