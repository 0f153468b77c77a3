#include <gmock/gmock.h>

#include "core/json.hpp"
#include "problem.hpp"
#include "sheets.hpp"

namespace panelfleet::config {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;
using ::testing::UnorderedElementsAre;

TEST(Workbook, ReadsTheTableAsAPersonSeesIt) {
  const auto file = sheet_of(workbook_bytes("av-list.xlsx"));
  ASSERT_TRUE(file) << file.error();
  ASSERT_EQ(file->panels.size(), 2);
  v1::Panel cafe = file->panels[0];
  v1::Panel till = file->panels[1];
  EXPECT_THAT(cafe.labels(), UnorderedElementsAre(Pair("fitted", "2026-03-01"),
                                                  Pair("inches", "0.3"), Pair("lit", "TRUE")));
  EXPECT_THAT(till.labels(), ElementsAre(Pair("fitted", "2026-03-01 08:30")));
  cafe.clear_labels();
  till.clear_labels();
  EXPECT_EQ(to_json(cafe), R"({"id":"007","name":"Café \u003cleft\u003e","profile":"benq-rp",)"
                           R"("address":"192.0.2.21:4660","monitor_id":1,"tags":["koln-sud"]})");
  EXPECT_EQ(to_json(till), R"({"id":"till-_x0041_","name":"Till _x0041_","profile":"neovo-qx",)"
                           R"("address":"192.0.2.22:5001","monitor_id":2,"tags":["koln-sud"]})");
  EXPECT_THAT(file->table.sheets, ElementsAre("Read me", "Old", "Screens & more"));
  EXPECT_EQ(file->table.rows[1].number, 5);
  EXPECT_THAT(file->warnings,
              ElementsAre(HasSubstr("p[Screens & more]:7: row 7: 'More next year'")));
}

TEST(Workbook, ReadsOtherWaysToStoreTheSame) {
  const v1::Panel cafe = sheet_of(workbook_bytes("av-list-inline-1904.xlsx")).value().panels.at(0);
  EXPECT_EQ(cafe.name(), "Café <left>");
  EXPECT_EQ(cafe.labels().at("fitted"), "2026-03-01");
  EXPECT_EQ(sheet_of(workbook_bytes("prefixed.xlsx")).value().panels.at(0).address(), "a:4660");
}

TEST(Workbook, WarnsOfPanelsOnOtherSheets) {
  const InventoryFile file = sheet_of(workbook_bytes("shops.xlsx")).value();
  EXPECT_EQ(file.panels.at(0).id(), "bonn-window");
  EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("also panels on 'Köln'")));
}

TEST(Workbook, AFormulaWithoutAResultIsNoEmptyCell) {
  EXPECT_THAT(problem(sheet_of(workbook_bytes("formulas.xlsx"))),
              AllOf(HasSubstr("row 2, column D (Tags): its formula was never worked out"),
                    HasSubstr("row 3, column D (Tags): its formula gives '#N/A'")));
}

TEST(Workbook, SaysWhyItCannotBeRead) {
  using namespace std::string_literals;
  const std::string whole = workbook_bytes("shops.xlsx");
  std::string flipped = whole;
  flipped.at(whole.find("xl/worksheets/sheet1.xml") + 100) ^= 1;
  const std::vector<std::pair<std::string, std::string>> cases{
      {workbook_bytes("packed.xlsx"), "unpacks to more than 32 MiB"},
      {workbook_bytes("nested.xlsx"), "more than about 500,000 cells"},
      {workbook_bytes("wide.xlsx"), "take more than 64 MiB"},
      {workbook_bytes("open-document.ods"), "(.ods); open it in your spreadsheet"},
      {whole.substr(0, whole.size() / 2), "half written"},
      {flipped, "does not unpack"},
      {"\xD0\xCF\x11\xE0", "old .xls format"},
      {"\xD0\xCF\x11\xE0 E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e\0"s, "has a password"}};
  for (const auto& [bytes, words] : cases) EXPECT_THAT(problem(sheet_of(bytes)), HasSubstr(words));
}

}  // namespace
}  // namespace panelfleet::config
