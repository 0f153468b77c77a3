#include "config/workbook_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <map>

#include "config/encoding.hpp"
#include "core/text.hpp"
#include "core/utf8.hpp"

namespace panelfleet::config {
namespace {

// XML cannot hold control characters, so a workbook writes `_x000D_`, and `_x005F_` for the `_` of
// such text itself.
std::string without_escapes(std::string_view raw) {
  constexpr size_t length = 7;
  std::string text;
  while (!raw.empty()) {
    unsigned char code = 0;
    const bool escape = raw.size() >= length && raw.starts_with("_x00") && raw[6] == '_' &&
                        std::from_chars(&raw[4], &raw[6], code, 16).ptr == &raw[6] && code < 0x80;
    text += escape ? static_cast<char>(code) : raw.front();
    raw.remove_prefix(escape ? length : 1);
  }
  return text;
}

// A string is one `t`, or a run for each change of font. Its phonetic guide is no part of it.
std::string rich_text(pugi::xml_node string) {
  std::string raw = string.child("t").text().get();
  for (const pugi::xml_node run : string.children("r")) raw += run.child("t").text().get();
  return workbook_text(raw);
}

// A format's code without its literal text, colours and locale.
std::string format_letters(std::string_view code) {
  std::string letters;
  for (size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    if (code[i] == '"' || code[i] == '[') {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      letters += code[i];
    }
  }
  return fold(letters);
}

}  // namespace

std::string workbook_text(std::string_view raw) {
  std::string text = plain_text(without_escapes(raw));
  std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' && c != '\n'; }, ' ');
  if (!is_utf8(text)) std::ranges::replace_if(text, [](unsigned char c) { return c > 0x7F; }, '?');
  return std::string(trim(text));
}

CellReader::CellReader(pugi::xml_node workbook, pugi::xml_node shared_strings,
                       pugi::xml_node styles)
    : counts_from_1904_(workbook.child("workbookPr").attribute("date1904").as_bool()) {
  for (const pugi::xml_node string : shared_strings.children("si"))
    strings_.push_back(rich_text(string));

  std::map<int, NumberFormat> custom;
  for (const pugi::xml_node format : styles.child("numFmts").children("numFmt")) {
    custom[format.attribute("numFmtId").as_int()] =
        format_of(0, format.attribute("formatCode").value());
  }
  for (const pugi::xml_node style : styles.child("cellXfs").children("xf")) {
    const int id = style.attribute("numFmtId").as_int();
    formats_.push_back(custom.contains(id) ? custom[id] : format_of(id, ""));
  }
}

// The ids are those that ECMA-376 gives its built-in formats.
CellReader::NumberFormat CellReader::format_of(int id, std::string_view code) {
  constexpr size_t max_digits = 20;
  const std::string letters = format_letters(code);
  const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
  const bool zeros =
      letters.size() <= max_digits && letters.find_first_not_of('0') == std::string::npos;
  return {.date = (id >= 14 && id <= 17) || id == 22 || has("dy"),
          .time = (id >= 18 && id <= 22) || (id >= 45 && id <= 47) || has("hs"),
          .digits = zeros ? letters.size() : 0};
}

std::string CellReader::number_text(double number, const NumberFormat& format) const {
  using namespace std::chrono;
  constexpr double year_10000 = 2'958'466;
  const bool is_moment = (format.date || format.time) && number >= 0 && number < year_10000;
  if (!is_moment) {
    // A spreadsheet shows 15 digits, which hides the error of binary fractions.
    const bool whole = std::abs(number) < 1e15 && number == std::trunc(number);
    return whole ? fmt::format("{:0{}}", static_cast<int64_t>(number),
                               std::max<size_t>(format.digits, 1))
                 : fmt::format("{:.15g}", number);
  }
  const sys_days epoch = counts_from_1904_ ? 1904y / January / 1 : 1899y / December / 30;
  const sys_seconds moment = epoch + seconds(std::llround(number * 86'400));
  const year_month_day day(floor<days>(moment));
  const hh_mm_ss time(moment - floor<days>(moment));
  std::string date_text =
      fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()),
                  static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
  std::string time_text = fmt::format("{:02}:{:02}", time.hours().count(), time.minutes().count());
  if (time.seconds().count() != 0) time_text += fmt::format(":{:02}", time.seconds().count());
  if (!format.time) return date_text;
  return format.date ? date_text + " " + time_text : time_text;
}

Expected<std::string> CellReader::text(pugi::xml_node cell) const {
  const std::string_view type = cell.attribute("t").value();
  const pugi::xml_text value = cell.child("v").text();
  const std::string_view raw = value.get();
  if (type == "inlineStr") return rich_text(cell.child("is"));
  if (type == "e") return fail("its formula gives {}; mend it, or type the value", quote(raw));
  if (raw.empty() && type != "str" && !cell.child("f").empty()) {
    return fail("its formula was never worked out; open the workbook in a spreadsheet and save it");
  }
  if (raw.empty()) return "";
  if (type == "b") return value.as_bool() ? "TRUE" : "FALSE";
  if (type == "s") {
    if (value.as_ullong() >= strings_.size())
      return fail("its text is missing from the workbook; save it again");
    return strings_[value.as_ullong()];
  }

  double number = 0;
  const auto [end, error] = std::from_chars(raw.begin(), raw.end(), number);
  if ((!type.empty() && type != "n") || error != std::errc() || end != raw.end())
    return workbook_text(raw);
  const size_t style = cell.attribute("s").as_uint();
  return number_text(number, style < formats_.size() ? formats_[style] : NumberFormat());
}

}  // namespace panelfleet::config
