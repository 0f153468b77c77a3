#include "holidays/ics_text.hpp"

#include <ranges>
#include <vector>

#include "core/charset.hpp"
#include "core/text.hpp"
#include "holidays/holidays.hpp"

namespace panelfleet::holidays {
namespace {

// Also makes every line end `\n`, and drops byte-order marks, which joined files have in the
// middle.
std::string unfold(std::string_view text) {
  std::string lines;
  while (!text.empty()) {
    if (text.starts_with(byte_order_mark)) {
      text.remove_prefix(byte_order_mark.size());
      continue;
    }
    const char next = text.front() == '\r' ? '\n' : text.front();
    const bool after_line_end = lines.ends_with('\n');
    if (after_line_end && (next == ' ' || next == '\t')) {
      lines.pop_back();
    } else if (!after_line_end || next != '\n') {
      lines += next;
    }
    text.remove_prefix(1);
  }
  return lines;
}

// libical recurses into any depth, takes a file that is cut short for what it has read so far,
// drops the end of a long list in silence, and needs quadratic time for an event's bad lines.
Expected<> check_outline(std::string_view text) {
  constexpr size_t max_depth = 8;
  constexpr int max_lines_an_event = 2000;
  constexpr int max_dates_a_line = 400;
  // The lines so far of each component that has begun and not ended.
  std::vector<int> open;
  size_t events = 0;
  for (const auto part : std::views::split(text, '\n')) {
    const std::string line = fold(std::string_view(part));
    const bool begins = line.starts_with("begin");
    if (begins ? open.size() == max_depth : open.empty()) {
      return fail("the calendar's BEGIN and END lines do not pair");
    }
    if (begins) {
      open.push_back(0);
    } else if (line.starts_with("end:")) {
      open.pop_back();
    } else if (++open.back() > max_lines_an_event) {
      return fail("an event has too many lines; the limit is {}", max_lines_an_event);
    }
    if (line == "begin:vevent" && ++events > max_calendar_events) {
      return fail("the calendar has too many events; the limit is {}", max_calendar_events);
    }
    if ((line.starts_with("exdate") || line.starts_with("rdate")) &&
        std::ranges::count(line, ',') >= max_dates_a_line) {
      return fail("a line lists too many dates; the limit is {}", max_dates_a_line);
    }
  }
  if (open.empty()) return {};
  return fail("the calendar is cut short, before END:VCALENDAR; export it again");
}

}  // namespace

Expected<std::string> ics_text(std::string_view bytes) {
  if (bytes.size() > max_calendar_bytes) {
    return fail("the calendar is too large; the limit is {} MiB", max_calendar_bytes >> 20U);
  }
  // A fold may split a character of UTF-8. Only the wide encodings have zero bytes.
  const Utf8Conversion utf8 = convert_to_utf8(bytes.contains('\0') ? bytes : unfold(bytes));
  const std::string text(trim(unfold(utf8.text)));
  if (fold(text.substr(0, text.find('\n'))) != "begin:vcalendar") {
    return fail("this is not a calendar (.ics) file, which starts with BEGIN:VCALENDAR");
  }
  if (!utf8.whole || text.contains('\0')) {
    return fail("the calendar is in a mixed or unknown encoding; save it as UTF-8");
  }
  if (const Expected<> outline = check_outline(text); !outline) {
    return std::unexpected(outline.error());
  }
  return text + '\n';
}

}  // namespace panelfleet::holidays
