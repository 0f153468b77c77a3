// rows/PROFILE.txt has the literal bytes of every setting. They come from the manuals' tables and
// examples, and never from the encoder. A row is `NAME = VALUE`, in JSON, and then some of:
//
//   before BYTES                 the report's data before the set, where settings share a frame
//   set BYTES, ack BYTES         the frame that sets the value, and its acknowledgement
//   get BYTES, report BYTES      the frame that reads it, and the report of the value
//   choice NAME | BYTES | BYTES  an option's data in the set and in the report, or - for none

#include <fstream>
#include <map>
#include <set>

#include "core/text.hpp"
#include "protocol/parser.hpp"
#include "support.hpp"

namespace panelfleet::profiles {
namespace {

using protocol::Frame;
using protocol::to_hex;

struct ChoiceRow {
  std::string name;
  std::string set;
  std::string report;
};

struct Row {
  std::string setting;
  Value value;
  std::map<std::string, protocol::Bytes> frames;
  std::vector<ChoiceRow> choices;
};

std::string cut(std::string_view& rest, char separator) {
  const size_t end = std::min(rest.find(separator), rest.size());
  std::string part(trim(rest.substr(0, end)));
  rest = trim(rest.substr(std::min(end + 1, rest.size())));
  return part;
}

std::vector<Row> rows_of(const std::string& profile) {
  std::ifstream file(PROJECT_FOLDER "/tests/profiles/rows/" + profile + ".txt");
  std::vector<Row> rows;
  for (std::string line; std::getline(file, line);) {
    std::string_view rest = trim(line);
    if (rest.empty() || rest.starts_with('#')) continue;
    if (!line.starts_with(' ')) {
      rows.push_back({.setting = cut(rest, '='), .value = value_of(rest)});
    } else if (const std::string label = cut(rest, ' '); label == "choice") {
      rows.back().choices.push_back(
          {.name = cut(rest, '|'), .set = cut(rest, '|'), .report = cut(rest, '|')});
    } else {
      rows.back().frames[label] = bytes_of(rest);
    }
  }
  return rows;
}

class Rows : public ::testing::TestWithParam<std::string> {
 protected:
  const Profile& profile = *built_in().find(GetParam());
  std::vector<Row> rows = rows_of(GetParam());

  // Checks a request and that `reply` answers it, and returns the reply's data.
  protocol::Bytes exchange(Frame request, const protocol::Bytes& wire,
                           const protocol::Bytes& reply) {
    request.monitor_id = 1;
    EXPECT_EQ(to_hex(encode(profile.framing(), request)), to_hex(wire));
    protocol::Parser parser(profile.framing());
    parser.feed(reply);
    const Frame frame = parser.next(protocol::ScanContext::after(request)).value_or(Frame());
    EXPECT_FALSE(parser.incomplete());
    EXPECT_EQ(match_reply(profile.framing(), request, frame), protocol::ReplyMatch::accepted);
    return frame.data;
  }
};

TEST_P(Rows, CoverEverySettingAndChoice) {
  for (const Setting& setting : profile.settings()) {
    SCOPED_TRACE(setting.name());
    const auto row = std::ranges::find(rows, setting.name(), &Row::setting);
    ASSERT_NE(row, rows.end());
    EXPECT_EQ(row->frames.contains("set"), setting.description().writable());
    EXPECT_EQ(row->frames.contains("get"), setting.description().readable());
    EXPECT_EQ(row->frames.contains("before"), setting.shares_frame());
    std::vector<std::string> choices;
    for (const ChoiceRow& choice : row->choices) choices.push_back(choice.name);
    EXPECT_THAT(setting.description().options(), ::testing::UnorderedElementsAreArray(choices));
  }
  EXPECT_EQ(rows.size(), profile.settings().size());
}

TEST_P(Rows, Set) {
  for (Row& row : rows) {
    if (!row.frames.contains("set")) continue;
    SCOPED_TRACE(row.setting);
    const Setting& setting = setting_of(GetParam(), row.setting);
    const auto value = setting.parse(text_value(to_text(row.value)));
    ASSERT_TRUE(value) << value.error().detail;
    EXPECT_TRUE(same(*value, row.value)) << to_text(*value);
    const auto request = setting.encode(*value, Medium::lan, row.frames["before"]);
    ASSERT_TRUE(request);
    exchange(*request, row.frames["set"], row.frames["ack"]);
    EXPECT_TRUE(same(setting.requested_by(*request).value_or(Value()), row.value));
  }
}

TEST_P(Rows, Get) {
  for (Row& row : rows) {
    if (!row.frames.contains("get")) continue;
    SCOPED_TRACE(row.setting);
    const Setting& setting = setting_of(GetParam(), row.setting);
    ASSERT_TRUE(setting.read());
    const auto data = exchange(setting.read()->request, row.frames["get"], row.frames["report"]);
    const Value value = setting.decode(data).value_or(Value());
    EXPECT_TRUE(same(value, row.value)) << to_text(value);
  }
}

TEST_P(Rows, Choices) {
  for (Row& row : rows) {
    const Setting& setting = setting_of(GetParam(), row.setting);
    for (const ChoiceRow& choice : row.choices) {
      SCOPED_TRACE(row.setting + " " + choice.name);
      const Value value = setting.parse_reading(text_value(choice.name)).value_or(Value());
      EXPECT_EQ(fold(value.string_value()), choice.name);
      const auto request = setting.encode(value, Medium::lan, row.frames["before"]);
      EXPECT_EQ(request ? to_hex(request->data) : "-",
                choice.set == "-" ? "-" : to_hex(bytes_of(choice.set)));
      EXPECT_EQ(setting.reads_back(value), choice.report != "-");
      if (choice.report == "-") continue;
      EXPECT_TRUE(same(setting.decode(bytes_of(choice.report)).value_or(Value()), value));
    }
  }
}

std::vector<std::string> profile_names() {
  std::vector<std::string> names;
  for (const Profile* profile : built_in().all()) names.push_back(profile->name());
  return names;
}

INSTANTIATE_TEST_SUITE_P(BuiltIn, Rows, ::testing::ValuesIn(profile_names()), [](const auto& test) {
  std::string name = test.param;
  std::ranges::replace(name, '-', '_');
  return name;
});

}  // namespace
}  // namespace panelfleet::profiles
