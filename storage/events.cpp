#include "storage/events.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/event_filter.hpp"
#include "core/value.hpp"
#include "storage/usage.hpp"

namespace panelfleet::storage {
namespace {

constexpr size_t max_page_bytes = size_t{1} << 20;
constexpr int max_events_pruned = 500;

EventRow loss_event(const WriteBatch::Losses& losses) {
  v1::Event event;
  *event.mutable_at() = to_timestamp(losses.last_event_at);
  event.set_kind(v1::Event::CHANGED);
  event.set_name("events_lost");
  *event.mutable_value() = number_value(static_cast<double>(losses.events));
  event.set_detail(
      fmt::format("{} events were lost while the database could not be written", losses.events));
  return to_row(std::move(event));
}

// Both ends are included.
struct SeqRange {
  int64_t first;
  int64_t last;
};

SeqRange seq_range(Database& database, const EventFilter& filter, bool narrow_by_time) {
  constexpr uint64_t beyond = std::numeric_limits<int64_t>::max() - 1;
  const uint64_t before = filter.before_seq == 0 ? beyond : std::min(filter.before_seq, beyond);
  const SeqRange asked{.first = static_cast<int64_t>(std::min(filter.after_seq, beyond)) + 1,
                       .last = static_cast<int64_t>(before) - 1};
  if (!narrow_by_time || !filter.period) return asked;
  Rows bounds = database.select(
      "SELECT min(seq), max(seq) FROM events INDEXED BY events_by_time WHERE at >= ? AND at < ?",
      {filter.period->from, filter.period->to});
  bounds.next();
  return {.first = std::max(asked.first, bounds.integer(0)),
          .last = std::min(asked.last, bounds.integer(1))};
}

std::string json_array(const std::vector<std::string>& texts) {
  Value array;
  auto& items = *array.mutable_list_value();
  for (const std::string& text : texts) *items.add_values() = text_value(text);
  return to_text(array);
}

// The plan is spelled out because the wrong one sorts a year of events to return a page. One panel
// has its index; anything else walks the table in order until the page is full.
Rows select_events(Database& database, const EventFilter& filter) {
  const bool one_panel = filter.panels && filter.panels->size() == 1;
  const SeqRange range = seq_range(database, filter, !one_panel);
  const Interval period =
      filter.period.value_or(Interval{.from = WallTime::min(), .to = WallTime::max()});
  std::string panels;
  if (filter.panels) panels = one_panel ? filter.panels->front() : json_array(*filter.panels);
  // Looking for the bytes of a user or cause spares parsing most events that lack them.
  const std::string& user = filter.contents.user();
  const std::string& cause = filter.contents.cause();
  return database.select(
      fmt::format("SELECT seq, at, panel, name, body FROM events {} "
                  "AND seq BETWEEN ?2 AND ?3 AND at >= ?4 AND at < ?5 "
                  "AND (length(?7) = 0 OR instr(body, ?7)) "
                  "AND (?6 = '[]' OR name IN (SELECT value FROM json_each(?6))) ORDER BY seq {}",
                  one_panel
                      ? "INDEXED BY events_by_panel WHERE panel = ?1"
                      : "NOT INDEXED WHERE (?1 = '' OR panel IN (SELECT value FROM json_each(?1)))",
                  filter.newest_first ? "DESC" : "ASC"),
      {panels, range.first, range.last, period.from, period.to, json_array(filter.names),
       Blob{user.empty() ? cause : user}});
}

// An event that a wrong clock dated in the future goes with the next old one, or it would hold up
// pruning for ever.
std::optional<int64_t> last_seq_to_prune(Database& database, WallTime cutoff, WallTime now) {
  std::optional<int64_t> last;
  Rows rows = database.select("SELECT seq, at FROM events ORDER BY seq");
  for (int count = 0; count < max_events_pruned && rows.next();) {
    if (rows.time(1) > now + 24h) continue;
    if (rows.time(1) >= cutoff) break;
    last = rows.integer(0);
    ++count;
  }
  return last;
}

}  // namespace

void write_events(Database& database, const WriteBatch& batch) {
  if (batch.events().empty() && batch.losses().events == 0) return;
  int64_t seq = database.integer("SELECT last_seq FROM site").value();
  const auto insert = [&](const EventRow& event) {
    database.run("INSERT INTO events VALUES (?, ?, ?, ?, ?)",
                 {++seq, event.at, event.panel, event.name, Blob{event.body}});
    write_usage(database, seq, event);
  };
  if (batch.losses().events > 0) insert(loss_event(batch.losses()));
  std::ranges::for_each(batch.events(), insert);
  database.run("UPDATE site SET last_seq = ?", {seq});
}

EventPage read_events(Database& database, const EventFilter& filter, const std::string& epoch) {
  EventPage page;
  if (filter.panels && filter.panels->empty()) return page;
  Rows rows = select_events(database, filter);
  for (size_t bytes = 0; rows.next();) {
    auto found = rows.message<v1::Event>(4);
    if (!passes_filters(found, filter.contents)) continue;
    page.more = page.events.size() == filter.limit || bytes > max_page_bytes;
    if (page.more) break;
    bytes += rows.bytes(4).size();
    v1::Event& event = page.events.emplace_back(std::move(found));
    event.set_epoch(epoch);
    event.set_seq(rows.integer(0));
    *event.mutable_at() = to_timestamp(rows.time(1));
    event.set_panel(std::string(rows.bytes(2)));
    event.set_name(std::string(rows.bytes(3)));
  }
  return page;
}

bool prune_events(Database& database, Interval kept) {
  const auto last = last_seq_to_prune(database, kept.from, kept.to);
  if (!last) return false;
  database.run("DELETE FROM events WHERE seq <= ?", {last});
  prune_usage(database, *last, kept.from);
  return true;
}

}  // namespace panelfleet::storage
