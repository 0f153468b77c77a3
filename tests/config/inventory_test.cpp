#include "config/inventory.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <algorithm>

#include "config/sheets.hpp"
#include "core/json.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "problem.hpp"
#include "support/check_seeded.hpp"

namespace panelfleet::config {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::StartsWith;

Expected<Inventory> inventory_of(std::string_view bytes) {
  return parse_inventory(bytes, "p.csv", built_in_profiles());
}

std::string panels_of(std::string_view bytes) {
  const auto inventory = inventory_of(bytes);
  if (!inventory) return inventory.error();
  std::string lines;
  for (const v1::Panel& panel : *inventory) lines += to_json(panel) + "\n";
  return lines;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string utf16(std::string_view latin1, bool big_endian) {
  std::string bytes;
  for (const char c : latin1) bytes += big_endian ? std::string{0, c} : std::string{c, 0};
  return bytes;
}

const std::string header = "id,name,profile,address,monitor_id,tags,mac,baud,floor_plan\n";
const std::string rows =
    ",Café left,benq-st,192.0.2.21,,lobby|ground,02:00:5e:10:00:01,,\n"
    "wall-2,,neovo-qx,/dev/ttyUSB0,2,wall,,19200,East\n";
const std::string clean = header + rows;

TEST(Inventory, MakesRowsCanonical) {
  EXPECT_EQ(panels_of(clean),
            R"({"id":"cafe-left","name":"Café left","profile":"benq-st",)"
            R"("address":"192.0.2.21:4660","monitor_id":1,"tags":["lobby","ground"],)"
            R"("mac":"02:00:5e:10:00:01"})"
            "\n"
            R"({"id":"wall-2","profile":"neovo-qx","address":"/dev/ttyUSB0","monitor_id":2,)"
            R"("tags":["wall"],"baud":19200,"labels":{"floor_plan":"East"}})"
            "\n");
}

TEST(Inventory, AWakeAddressIsAnIpv4AddressWithAPort) {
  const std::string without_cell = "id,profile,address,Wake Address\na,benq-st,192.0.2.21,";
  const auto with = [&](const std::string& cell) { return panels_of(without_cell + cell); };
  EXPECT_THAT(with("192.0.2.255"), HasSubstr(R"("wake_address":"192.0.2.255:9"})"));
  EXPECT_THAT(with("192.0.2.255:7"), HasSubstr(R"("wake_address":"192.0.2.255:7"})"));
  EXPECT_THAT(with("n/a"), ::testing::EndsWith("\"monitor_id\":1}\n"));
  for (const char* bad : {"router", "192.0.2.0/24", "192.0.2.256", "192.0.2.1:0", "[::1]:9"}) {
    const InventoryFile file = sheet_of(without_cell + bad).value();
    EXPECT_EQ(file.panels.at(0).wake_address(), "");
    EXPECT_THAT(file.warnings, ::testing::ElementsAre(AllOf(HasSubstr("row 2, column D"),
                                                            HasSubstr("not an IPv4 address"))));
  }
}

TEST(Inventory, ReadsFilesAsPeopleSaveThem) {
  const std::string latin1 = replaced(clean, "é", "\xE9");
  const std::vector<std::string> files{
      "\uFEFF" + clean,
      latin1,
      "\xFF\xFE" + utf16(replaced(latin1, ",", "\t"), false),
      "\xFE\xFF" + utf16(latin1, true),
      utf16(latin1, false),
      replaced(clean, "\n", "\r\n"),
      replaced(clean, "\n", "\r"),
      replaced(clean, "\n", ",,\n,,,\n\n"),
      clean.substr(0, clean.size() - 1),
      replaced(replaced(clean, ",", ";"), "lobby|ground", "\"Lobby; ground;\""),
      "sep=;\n" + replaced(clean, ",", ";"),
      "Our \"screens\", by name\n\n" + clean,
      "# id, profile, address\n" + clean + "#old,,benq-st,192.0.2.9,,,,,\n" + header,
      replaced(clean, ",", " \u00A0,\u00A0 "),
      "ID,Name,Model,IP Address,Monitor ID,TAGS,MAC address,Baud Rate,Floor Plan\n" + rows,
      replaced(replaced(clean, ",2,", ",2.0,"), "19200", "\"19,200.00\""),
      replaced(clean, "02:00:5e:10:00:01", "0200.5E10.0001"),
      replaced(clean, ",,19200", ",N/A,19200"),
      replaced(clean, "Café left", "\"Café\nleft\""),
      replaced(clean, "neovo-qx", "QX4302"),
      replaced(replaced(clean, ",2,", ",2.00E+00,"), "19200", "1.9200E+04"),
      clean + "Total,,,,3,,,19200,\n",
  };
  for (const std::string& file : files) EXPECT_EQ(panels_of(file), panels_of(clean)) << file;
}

TEST(Inventory, TakesColumnsInAnyOrderAndInchMarks) {
  EXPECT_EQ(panels_of("address,name,profile\ngateway://GW:4001,#1 55\" <b>,benq-rp\n"),
            R"({"id":"1-55-b","name":"#1 55\" \u003cb\u003e","profile":"benq-rp",)"
            R"("address":"gateway://gw:4001","monitor_id":1})"
            "\n");
}

TEST(Inventory, MayHaveNoPanels) { EXPECT_EQ(panels_of(header), ""); }

TEST(Inventory, ListsEveryProblemWithRowAndColumn) {
  EXPECT_THAT(
      problem(inventory_of(header + "a,\"Two\nlines\",benq-sy,192.0.2.1,2.5,,,,\n\n"
                                    "A,,benq-st,192.0.2,,大厅 1,xyz,9601,\n")),
      AllOf(StartsWith("p.csv:2: row 2, column C (profile): 'benq-sy' is not a profile or a known "
                       "model; did you mean 'benq-st'?\n"),
            HasSubstr("p.csv:2: row 2, column E (monitor_id): '2.5'"),
            HasSubstr("p.csv:5: row 4, column A (id): row 2 already has the id 'a'"),
            HasSubstr("row 4, column D (address): '192.0.2'"),
            HasSubstr("row 4, column F (tags): '大厅 1'"),
            HasSubstr("row 4, column G (mac): 'xyz'"),
            HasSubstr("row 4, column H (baud): '9601'")));
}

TEST(Inventory, SaysWhatIsWrongOrAmbiguous) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"PK\x03\x04", "save as CSV"},
      {"\xD0\xCF\x11\xE0", "save as CSV"},
      {"\x1F\x8B\x08", "binary data"},
      {clean + "caf\xE9,", "p.csv:4: the text here is cut short, or in a mixed or unknown"},
      {header + "caf\xE9,\n" + rows, "p.csv:2: the text here"},
      {header + "a,\xC2\xE5\xF1\xF2\xE8\xE1\xFE\xEB\xFC,benq-st,h\n", "save it as UTF-8"},
      {clean + "a,\xF6\xBC\x9E\x93,benq-st,h\n", "p.csv:4: the text here"},
      {rows, "no row names the columns"},
      {"id,profile,adress\n", "no column address; add one, or rename 'adress'"},
      {"id,profile,Address,IP\n", "columns C and D: 'Address' and 'IP' mean the same"},
      {"id,profile,address,Room,room\n", "columns D and E"},
      {"id;profile;address;tags\na;benq-st;h;x;y\n", "column E: 'y' lies past the last header"},
      {header + "Lobby 1,,benq-st,h\n", "such as 'lobby-1'"},
      {header + ",大厅,benq-st,h\n", "no id can be made"},
      {header + "a,,benq-st,COM3\n", "/dev/ttyUSB0"},
      {header + "a,,benq-st,h,100\n", "from 1 to 99"},
      {header + "a,\"A,benq-st,h\nb,\"B\",benq-st,i\n", ":2: row 2, column B: the quotes do not"},
      {clean + "a,,benq-st,192.0.2.21:4660\n", "row 2 also has monitor id 1"},
      {clean + "a,,benq-st,/dev/ttyUSB0,3\n", "speaks another protocol"},
      {clean + "a,,neovo-qx,/dev//ttyUSB0,3\n", "9600 baud and row 3 means 19200"},
  };
  for (const auto& [text, words] : cases)
    EXPECT_THAT(problem(inventory_of(text)), HasSubstr(words));
}

TEST(Inventory, CatchesAHalfWrittenFile) {
  EXPECT_THAT(problem(inventory_of("")), HasSubstr("the file is empty"));
  EXPECT_THAT(problem(inventory_of("id,profile,address")), HasSubstr("stops in the middle"));
  EXPECT_THAT(problem(inventory_of(clean + "a,\"Lob")), HasSubstr("never closes"));
  EXPECT_THAT(problem(inventory_of(header + "a,,benq-st")), HasSubstr("address is missing"));
  EXPECT_THAT(problem(inventory_of(clean + "a,,benq-st,192.0.2.2")), HasSubstr("in the middle"));
}

TEST(Inventory, HasLimits) {
  std::string file = "id,profile,address\n";
  for (int i = 0; i < 50'000; ++i) file += fmt::format("p{0},benq-st,h{0}\n", i);
  EXPECT_EQ(inventory_of(file)->size(), 50'000);
  EXPECT_THAT(problem(inventory_of(file + "q,benq-st,q\n")), HasSubstr("limit is 50,000 rows"));
  EXPECT_THAT(problem(inventory_of(header + std::string(5000, 'x'))), HasSubstr("4096 bytes"));
  EXPECT_THAT(problem(inventory_of(header + std::string(256, ',') + "x")), HasSubstr("is 256"));
}

TEST(Inventory, DamageGivesValidPanelsOrAnErrorThatNamesTheFile) {
  int accepted = 0;
  int refused = 0;
  const auto property = [&] {
    const auto below = [](size_t end) {
      return *rc::gen::resize(100, rc::gen::inRange<size_t>(0, end));
    };
    std::string file = clean;
    for (size_t edits = 1 + below(3); edits > 0; --edits) {
      const size_t at = below(file.size());
      file[at] = static_cast<char>(below(256));
    }
    const auto inventory = inventory_of(file);
    if (!inventory) {
      ++refused;
      RC_ASSERT(file != clean && inventory.error().starts_with("p.csv:"));
      return;
    }
    if (file != clean && inventory->size() == 2) ++accepted;
    for (const v1::Panel& panel : *inventory) {
      RC_ASSERT(is_name(panel.id()) && !panel.address().empty() && panel.monitor_id() > 0U);
    }
  };
  testing::check_seeded(1000, property);
  // Damage to a name or a label is harmless, and most other damage is not.
  EXPECT_GT(accepted, 20);
  EXPECT_GT(refused, 500);
}

TEST(Spelling, MakesIdsFromNames) {
  EXPECT_EQ(id_from_name(" Büro, Straße 2 – Łódź! "), "buro-strasse-2-lodz");
  EXPECT_EQ(id_from_name("Cafe\u0301s ŠŽ×Øre"), "cafes-sz-ore");
  EXPECT_EQ(id_from_name("<img src=x onerror=alert(1)>"), "img-src-x-onerror-alert-1");
  EXPECT_EQ(id_from_name(std::string(63, 'a') + " b"), std::string(63, 'a'));
}

TEST(Inventory, WattsAreReadFromTheirLabelAndOtherTextIsNoError) {
  const std::vector<std::pair<std::string, double>> cells{
      {"120", 120},         {"120 W", 120},  {"95w", 95},    {"85,5", 85.5},
      {"85.50 Watt", 85.5}, {"1,200", 1200}, {"ask Bob", 0}, {"-5", 0},
      {"nan", 0},           {"1.2 kW", 0},   {"90-140", 0},  {"2 walls", 0}};
  for (const auto& [cell, watts] : cells) {
    const auto inventory =
        inventory_of("id;profile;address;Watts\na;benq-st;192.0.2.1;" + cell + "\n");
    ASSERT_TRUE(inventory) << inventory.error();
    EXPECT_EQ(inventory->front().has_watts(), watts > 0) << cell;
    EXPECT_EQ(inventory->front().watts(), watts) << cell;
    EXPECT_EQ(inventory->front().labels().at("watts"), cell);
  }
}

}  // namespace
}  // namespace panelfleet::config
