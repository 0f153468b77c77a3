#include "report/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <ranges>
#include <set>

#include "core/text.hpp"
#include "core/time.hpp"
#include "core/utf8.hpp"
#include "core/value.hpp"

namespace panelfleet::report {
namespace {

std::string describe_request(const Value& asked) {
  if (!asked.has_struct_value()) return panelfleet::to_text(asked);
  std::set<std::string> pairs;
  for (const auto& [name, value] : asked.struct_value().fields()) {
    pairs.insert(name + "=" + panelfleet::to_text(value));
  }
  return fmt::to_string(fmt::join(pairs, " "));
}

std::string describe_change(const v1::Event& event) {
  const std::string now = event.has_value() ? panelfleet::to_text(event.value()) : "unknown";
  if (!event.has_previous()) return fmt::format("{}: {}", event.name(), now);
  return fmt::format("{}: {} -> {}", event.name(), panelfleet::to_text(event.previous()), now);
}

}  // namespace

Expected<v1::Query> history_query(std::string_view user, std::string_view kind,
                                  std::string_view cause) {
  static const std::multimap<std::string, v1::Event::Kind> kinds{
      {"change", v1::Event::CHANGED},
      {"changed", v1::Event::CHANGED},
      {"command", v1::Event::COMMAND},
      {"alert", v1::Event::ALERT_RAISED},
      {"alert", v1::Event::ALERT_CLEARED},
      {"alert_raised", v1::Event::ALERT_RAISED},
      {"alert_cleared", v1::Event::ALERT_CLEARED}};
  v1::Query query;
  v1::Query::Events& events = *query.mutable_events();
  events.set_user(std::string(trim(user)));
  events.set_cause(std::string(trim(cause)));
  for (const auto& [name, value] : kinds) {
    if (name == fold(kind)) events.add_kinds(value);
  }
  if (events.kinds().empty() && !trim(kind).empty()) {
    return fail("{} is not a kind of event; write change, command or alert", quote(kind));
  }
  if (!is_utf8(user) || !is_utf8(cause)) return fail("the user or the cause is not UTF-8 text");
  return query;
}

std::vector<v1::Event> events_in_order(std::span<const v1::Answer> pages) {
  std::map<std::pair<std::string, uint64_t>, const v1::Event*> by_seq;
  for (const v1::Answer& page : pages) {
    for (const v1::Event& event : page.events()) by_seq[{page.site(), event.seq()}] = &event;
  }
  // Sites are merged by time, but a clock that was set back must not reorder one site's events.
  std::multimap<WallTime, v1::Event> by_time;
  std::map<std::string, WallTime> latest;
  for (const auto& [key, event] : by_seq) {
    WallTime& time = latest[key.first];
    time = std::max(time, to_wall_time(event->at()));
    by_time.emplace(time, *event)->second.set_site(key.first);
  }
  std::vector<v1::Event> events;
  events.reserve(by_time.size());
  for (auto& [time, event] : by_time) events.push_back(std::move(event));
  return events;
}

Expected<HistoryCursor> parse_cursor(std::string_view text) {
  HistoryCursor cursor;
  for (const auto part : std::views::split(text, ',')) {
    const std::string_view entry(part.begin(), part.end());
    const size_t colon = entry.find(':');
    uint64_t& seq = cursor[std::string(entry.substr(0, colon))];
    if (colon == std::string_view::npos ||
        std::from_chars(entry.begin() + colon + 1, entry.end(), seq).ptr != entry.end()) {
      return fail("{} is not the `next` of a page of history", quote(text));
    }
  }
  return cursor;
}

v1::HistoryPage history_page(const Records& records, HistoryCursor cursor, int size) {
  v1::HistoryPage page;
  for (std::string& sentence : records.missing_sites()) page.add_notes(std::move(sentence));
  std::vector<v1::Event> events = events_in_order(records.pages);
  for (; !events.empty() && page.events_size() < size; events.pop_back()) {
    cursor[events.back().site()] = events.back().seq();
    *page.add_events() = std::move(events.back());
  }
  if (events.empty()) return page;
  std::vector<std::string> entries;
  for (const auto& [site, seq] : cursor) entries.push_back(fmt::format("{}:{}", site, seq));
  page.set_next(fmt::to_string(fmt::join(entries, ",")));
  return page;
}

std::string describe(const v1::Event& event) {
  std::vector<std::string> remarks(event.changes().begin(), event.changes().end());
  if (!event.detail().empty()) remarks.push_back(event.detail());
  const std::string detail = remarks.empty() ? "" : fmt::format(" ({})", fmt::join(remarks, "; "));
  switch (event.kind()) {
    case v1::Event::CHANGED:
      return describe_change(event) + detail;
    case v1::Event::COMMAND:
      return fmt::format("{} {}: {}{}", event.name(), describe_request(event.value()),
                         v1::Result::Outcome_Name(event.outcome()), detail);
    case v1::Event::ALERT_RAISED:
      if (event.name() == "PANEL_REPLACED") {
        return fmt::format("==== PANEL_REPLACED: a new panel begins here{} ====", detail);
      }
      return fmt::format("{} raised{}", event.name(), detail);
    case v1::Event::ALERT_CLEARED:
      return fmt::format("{} cleared{}", event.name(), detail);
    default:
      return event.name() + detail;
  }
}

}  // namespace panelfleet::report
