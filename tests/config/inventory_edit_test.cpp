#include "config/inventory_edit.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "config/formula_guard.hpp"
#include "config/inventory_cells.hpp"
#include "config/spelling.hpp"
#include "core/charset.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "panelfleet/v1/command.pb.h"
#include "sheets.hpp"
#include "support/check_seeded.hpp"

namespace panelfleet::config {
namespace {

Inventory rows_in(std::string_view bytes) {
  auto rows = parse_inventory(bytes, "p.csv", built_in_profiles());
  EXPECT_TRUE(rows) << rows.error();
  return rows.value_or(Inventory());
}

// The new bytes, or the error. `put` is a JSON list of rows.
std::string after_edit(std::string_view bytes, std::string_view put,
                       std::vector<std::string> remove = {}) {
  v1::Command command;
  EXPECT_TRUE(from_json(fmt::format(R"({{"put_panels":{}}})", put), command));
  const InventoryEdit edit{.put = {command.put_panels().begin(), command.put_panels().end()},
                           .remove = std::move(remove)};
  const auto edited = edit_inventory(bytes, "p.csv", edit, built_in_profiles());
  return edited ? edited->bytes : edited.error();
}

TEST(InventoryEdit, ARenameAddsTheIdAndKeepsEverySpelling) {
  EXPECT_EQ(after_edit("\uFEFFsep=;\r\nName;Model;IP;Tags\r\n\r\n"
                       "Lobby; ST5502S ;192.0.2.1;\"A, B\"\r\nBar;benq-st;192.0.2.2;",
                       R"([{"id":"lobby","name":"Foyer","profile":"benq-st",
                            "address":"192.0.2.1:4660","tags":["a","b","c"]}])"),
            "\uFEFFsep=;\r\nName;Model;IP;Tags;id\r\n\r\n"
            "Foyer; ST5502S ;192.0.2.1;\"A, B, c\";lobby\r\nBar;benq-st;192.0.2.2;\r\n");
}

TEST(InventoryEdit, ANewRowFollowsTheHeaderAndBringsItsColumns) {
  EXPECT_EQ(after_edit("\"id\",\"profile\",\"address\"\n",
                       R"([{"id":"a","profile":"benq-st","address":"192.0.2.1","monitor_id":2,
                            "labels":{"room":"=1+1"}}])"),
            "\"id\",\"profile\",\"address\",\"monitor_id\",\"room\"\n"
            "\"a\",\"benq-st\",\"192.0.2.1\",\"2\",\"'=1+1\"\n");
}

TEST(InventoryEdit, AnotherProfileKeepsThePort) {
  EXPECT_EQ(after_edit("id,profile,address\na,benq-st,192.0.2.1\n",
                       R"([{"id":"a","profile":"iiyama-classic","address":"192.0.2.1:4660"}])"),
            "id,profile,address\na,iiyama-classic,192.0.2.1:4660\n");
}

TEST(InventoryEdit, ANamesakeGetsAnIdOfItsOwnAndARepeatDoesNot) {
  const std::string put = R"([{"name":"Bar","profile":"benq-st","address":"192.0.2.2"}])";
  const std::string once = after_edit("name,profile,address\nBar,benq-st,192.0.2.1\n", put);
  EXPECT_EQ(once, "name,profile,address,id\nBar,benq-st,192.0.2.1\nBar,benq-st,192.0.2.2,bar-2\n");
  EXPECT_EQ(after_edit(once, put), once);
}

TEST(InventoryEdit, NamesakesInTwoShopsKeepTheirIds) {
  const std::string file =
      "name,profile,address,tags\nTill,benq-st,192.0.2.1,Bonn\nTill,benq-st,192.0.2.2,Köln\n";
  const auto ids = [&](std::string_view put, std::vector<std::string> remove = {}) {
    std::string all;
    for (const v1::Panel& row : rows_in(after_edit(file, put, std::move(remove))))
      all += row.id() + " ";
    return all;
  };
  EXPECT_EQ(ids("[]", {"bonn-till"}), "koln-till ");
  EXPECT_EQ(ids(R"([{"name":"Till","profile":"benq-st","address":"192.0.2.3","tags":["Ulm"]}])"),
            "bonn-till koln-till ulm-till ");
  EXPECT_EQ(ids(R"([{"name":"Till","profile":"benq-st","address":"192.0.2.2","tags":["bonn"]}])"),
            "bonn-till koln-till ");
}

TEST(InventoryEdit, JoinedFilesAndColumnsWithNoHeader) {
  EXPECT_EQ(after_edit("id,profile,address,\na,benq-st,192.0.2.1,x\nid,profile,address,\n",
                       R"([{"id":"a","profile":"benq-st","address":"192.0.2.1","tags":["t"],
                            "labels":{"column_d":"y"}}])"),
            "id,profile,address,,tags\na,benq-st,192.0.2.1,y,t\nid,profile,address,,tags\n");
}

TEST(InventoryEdit, Windows1252StaysUnlessItCannotHoldTheText) {
  const std::string file = "id,name,profile,address\na,K\xF6ln,benq-st,192.0.2.1\n";
  const auto with = [&](std::string_view name) {
    return after_edit(file, fmt::format(R"([{{"id":"b","name":"{}","profile":"benq-st",
                                              "address":"192.0.2.2"}}])",
                                        name));
  };
  EXPECT_EQ(with("Süd"), file + "b,S\xFC" + "d,benq-st,192.0.2.2\n");
  EXPECT_EQ(with("Łódź"),
            "\uFEFFid,name,profile,address\na,Köln,benq-st,192.0.2.1\nb,Łódź,benq-st,192.0.2.2\n");
}

TEST(InventoryEdit, WhatWouldNotReadBackIsNotWritten) {
  const std::string file = "name,profile,address\n";
  EXPECT_THAT(after_edit(file, R"([{"name":"# 1","profile":"benq-st","address":"192.0.2.1"}])"),
              ::testing::HasSubstr("would not read back"));
  EXPECT_THAT(after_edit(file, "[{}]"), ::testing::HasSubstr("needs a name or an id"));
  EXPECT_THAT(after_edit(file, R"([{"id":"a"},{"id":"A"}])"), ::testing::HasSubstr("twice"));
  EXPECT_THAT(after_edit(file, R"([{"id":"a"}])", {"a"}), ::testing::HasSubstr("both put and"));
}

// Text as a cell gives it back: trimmed, with single spaces.
std::string awkward_text() {
  const auto pieces = *rc::gen::resize(
      6, rc::gen::container<std::vector<std::string>>(rc::gen::element<std::string>(
             "a", "Z", "7", " ", "\"", "'", ",", ";", "|", "=", "+", "-", "@", "ö", "€", "東")));
  return fmt::format("{}", fmt::join(split(fmt::format("{}", fmt::join(pieces, "")), " "), " "));
}

v1::Panel awkward_row(const std::string& id, int host) {
  v1::Panel row;
  row.set_id(id);
  row.set_name(awkward_text());
  row.set_profile("benq-st");
  row.set_address(fmt::format("192.0.2.{}:{}", host, *rc::gen::element(4660, 23)));
  row.set_monitor_id(*rc::gen::element(1, 7));
  if (*rc::gen::arbitrary<bool>()) row.add_tags("x"), row.add_tags("y");
  for (const char* label : {"room", "owner"}) {
    if (const std::string text = awkward_text(); !text.empty())
      (*row.mutable_labels())[label] = text;
  }
  return row;
}

TEST(InventoryEdit, AGuardedCellReadsBackAndStartsNoFormula) {
  testing::check_seeded(100, [] {
    const std::string text = awkward_text();
    const std::string cell = guard_formulas(text);
    RC_ASSERT(without_formula_guards(cell) == text);
    for (const std::string_view start : {"=", "+", "@"}) {
      RC_ASSERT(!cell.starts_with(start) && !cell.contains(";" + std::string(start)));
    }
  });
}

TEST(InventoryEdit, AnExportReadsBackTheSame) {
  testing::check_seeded(100, [] {
    Inventory rows;
    for (int n = *rc::gen::inRange(0, 5); n > 0; --n) {
      rows.push_back(awkward_row(fmt::format("p{}", n), n));
    }
    RC_ASSERT(describe_changes(rows, rows_in(export_inventory(rows))).empty());
  });
}

TEST(InventoryEdit, AnyEditGivesItsRowsAndKeepsAllOtherLines) {
  testing::check_seeded(100, [] {
    const std::string delimiter = *rc::gen::element<std::string>(",", ";", "\t", "|");
    const std::string end = *rc::gen::element<std::string>("\n", "\r\n", "\r");
    const char* encoding = *rc::gen::element<const char*>("UTF-8", "UTF-16LE", "UTF-32BE");
    std::vector<std::string> kept{"\uFEFFScreens" + end};
    std::string text = kept[0] + fmt::format("Name{0}Profile{0}IP{0}Room{1}", delimiter, end);

    InventoryEdit edit;
    Inventory wanted;
    for (int n = *rc::gen::inRange(0, 6); n > 0; --n) {
      const std::string room =
          *rc::gen::element<std::string>("", "55\" wall", R"( "a,b;""c""" )", "\"x\ny\"");
      const std::string line =
          fmt::format("P{0} {1}benq-st{1}192.0.2.{0}{1}{2}{3}", n, delimiter, room, end);
      text += line;
      text +=
          kept.emplace_back(*rc::gen::element<std::string>("", end, fmt::format("# note{}", end)));
      const int fate = *rc::gen::inRange(0, 3);
      if (fate == 0) edit.remove.push_back(fmt::format("p{}", n));
      if (fate == 1) edit.put.push_back(wanted.emplace_back(awkward_row(fmt::format("p{}", n), n)));
      if (fate == 2) wanted.push_back(rows_in(text).back());
      if (fate == 2) kept.insert(kept.end() - 1, line);
    }
    if (*rc::gen::arbitrary<bool>())
      edit.put.push_back(wanted.emplace_back(awkward_row("new", 99)));

    const auto edited =
        edit_inventory(*convert_from_utf8(text, encoding), "p.csv", edit, built_in_profiles());
    if (!edited) RC_FAIL(edited.error());
    RC_ASSERT(describe_changes(wanted, rows_in(edited->bytes)).empty());
    const Utf8Conversion written = convert_to_utf8(edited->bytes);
    RC_ASSERT(std::string(written.encoding) == encoding);
    size_t at = 0;
    for (const std::string& line : kept) {
      at = written.text.find(line, at);
      RC_ASSERT(at != std::string::npos);
      at += line.size();
    }
  });
}

}  // namespace
}  // namespace panelfleet::config
