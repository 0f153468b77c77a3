#include "storage/samples.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace panelfleet::storage {
namespace {

// A chunk's span also says what it holds.
constexpr Duration readings_span = 1h;
constexpr Duration roll_ups_span = 24h;

constexpr size_t max_readings_rolled_up = 5000;
constexpr int64_t max_chunks_pruned = 500;

void insert_chunk(Database& database, Duration span, const ChunkKey& key, const Chunk& chunk) {
  database.run("INSERT INTO samples VALUES (NULL, ?, ?, ?, ?, ?)",
               {span.count(), key.first, key.second, chunk.peak, Blob{chunk.body}});
}

void add_to_day(Database& database, const ChunkKey& hour, const Chunk& roll_ups) {
  const WallTime day = std::chrono::floor<std::chrono::days>(hour.first);
  const int grown = database.run(
      "UPDATE samples SET body = CAST(body || ?1 AS BLOB), peak = coalesce(max(peak, ?2), peak, ?2)"
      "WHERE span = ?3 AND start = ?4 AND panel = ?5",
      {Blob{roll_ups.body}, roll_ups.peak, roll_ups_span.count(), day, hour.second});
  if (grown == 0) insert_chunk(database, roll_ups_span, {day, hour.second}, roll_ups);
}

void append_to(std::vector<v1::Sample>& samples, std::vector<v1::Sample> more) {
  std::ranges::move(more, std::back_inserter(samples));
}

// A chunk that was written after this one is not old, whatever date a clock that was behind gave
// it.
int64_t first_kept_chunk(Database& database, Duration span, Interval kept) {
  return database
      .integer(
          "SELECT id FROM samples INDEXED BY samples_by_time WHERE span = ?1 AND start = ("
          "  SELECT min(start) FROM samples WHERE span = ?1 AND start > ?2 AND start <= ?3)"
          "ORDER BY id LIMIT 1",
          {span.count(), kept.from - span, kept.to})
      .value_or(std::numeric_limits<int64_t>::max());
}

// The readings of the oldest hours before `cutoff`, each hour of a panel whole.
std::map<ChunkKey, std::vector<v1::Sample>> oldest_readings(Database& database, WallTime cutoff,
                                                            int64_t first_kept) {
  std::map<ChunkKey, std::vector<v1::Sample>> hours;
  Rows rows = database.select(
      "SELECT start, panel, body FROM samples WHERE span = ? AND start <= ? AND +id < ? "
      "ORDER BY start, panel",
      {readings_span.count(), cutoff - readings_span, first_kept});
  size_t count = 0;
  while (rows.next()) {
    const ChunkKey key{rows.time(0), rows.bytes(1)};
    if (count >= max_readings_rolled_up && !hours.contains(key)) break;
    std::vector<v1::Sample> readings = unpack(rows.bytes(2));
    count += readings.size();
    append_to(hours[key], std::move(readings));
  }
  return hours;
}

}  // namespace

void write_samples(Database& database, const WriteBatch& batch) {
  for (const auto& [key, chunk] : batch.samples()) {
    insert_chunk(database, readings_span, key, chunk);
    database.run("INSERT OR IGNORE INTO panels (id) VALUES (?)", {key.second});
  }
}

std::vector<v1::Sample> read_samples(Database& database, const std::string& panel, Interval period,
                                     size_t limit) {
  std::vector<v1::Sample> samples;
  for (const Duration span : {roll_ups_span, readings_span}) {
    Rows rows = database.select(
        "SELECT start, body FROM samples WHERE span = ? AND start > ? AND start < ? AND panel = ?"
        "ORDER BY start",
        {span.count(), period.from - span, period.to, panel});
    const size_t enough = samples.size() + limit;
    // Chunks with the same start are in no order, so they are read all or none.
    for (WallTime start; rows.next(); start = rows.time(0)) {
      if (samples.size() >= enough && rows.time(0) != start) break;
      std::vector<v1::Sample> found = unpack(rows.bytes(1));
      if (span == roll_ups_span) found = roll_up(std::move(found));
      std::erase_if(found, [&](const auto& s) { return !period.contains(to_wall_time(s.at())); });
      append_to(samples, std::move(found));
    }
  }
  sort_by_time(samples);
  samples.resize(std::min(samples.size(), limit));
  for (v1::Sample& sample : samples) sample.set_panel(panel);
  return samples;
}

// Reads only the index. The few chunks that the period cuts are unpacked later.
void PeakSearch::run(Database& database, Interval period, std::string_view first,
                     std::string_view last,
                     const std::function<PeakSearch*(std::string_view)>& search_for) {
  for (const Duration span : {roll_ups_span, readings_span}) {
    Rows rows = database.select(
        "SELECT panel, start, id, peak FROM samples "
        "WHERE span = ? AND start < ? AND panel BETWEEN ? AND ?",
        {span.count(), period.to, first, last});
    while (rows.next()) {
      PeakSearch* search = search_for(rows.bytes(0));
      if (search == nullptr) continue;
      const ChunkPosition place{
          .start = rows.time(1), .id = rows.integer(2), .rolled_up = span == roll_ups_span};
      if (place.start + span <= period.from) {
        search->last_before_ = std::max(search->last_before_.value_or(place), place);
      } else if (place.start <= period.from || place.start + span > period.to) {
        search->at_edges_.push_back(place);
      } else if (!rows.is_null(3)) {
        search->inside_ = std::max(search->inside_, std::optional(rows.integer(3)));
      }
    }
  }
}

std::optional<int64_t> PeakSearch::peak(Database& database, Interval period, bool carry_in) const {
  std::vector<ChunkPosition> places = at_edges_;
  if (carry_in && last_before_) places.push_back(*last_before_);
  std::vector<v1::Sample> samples;
  for (const ChunkPosition& place : places) {
    Rows rows = database.select("SELECT body FROM samples WHERE id = ?", {place.id});
    if (!rows.next()) throw_corrupt("a sample is missing from its table");
    append_to(samples, place.rolled_up ? roll_up(unpack(rows.bytes(0))) : unpack(rows.bytes(0)));
  }
  sort_by_time(samples);

  std::optional<int64_t> peak = inside_;
  const v1::Sample* held = nullptr;
  for (const v1::Sample& sample : samples) {
    const WallTime at = to_wall_time(sample.at());
    if (at <= period.from) held = &sample;
    if (period.contains(at)) raise_peak(peak, sample);
  }
  // A roll-up's peak may be long over, so it stands in only where there is nothing better.
  if (carry_in && held != nullptr && !(held->has_period() && peak)) raise_peak(peak, *held);
  return peak;
}

bool roll_up_samples(Database& database, Interval kept) {
  const int64_t first_kept = first_kept_chunk(database, readings_span, kept);
  auto hours = oldest_readings(database, kept.from, first_kept);
  for (auto& [key, readings] : hours) {
    Chunk chunk;
    for (v1::Sample& hour : roll_up(std::move(readings))) chunk.add(std::move(hour));
    add_to_day(database, key, chunk);
    database.run("DELETE FROM samples WHERE span = ? AND start = ? AND panel = ? AND +id < ?",
                 {readings_span.count(), key.first, key.second, first_kept});
  }
  return !hours.empty();
}

bool prune_samples(Database& database, Interval kept) {
  return std::ranges::any_of(std::array{roll_ups_span, readings_span}, [&](Duration span) {
    return database.run(
               "DELETE FROM samples WHERE id IN ("
               "  SELECT id FROM samples WHERE span = ? AND start <= ? AND +id < ? LIMIT ?)",
               {span.count(), kept.from - span, first_kept_chunk(database, span, kept),
                max_chunks_pruned}) > 0;
  });
}

}  // namespace panelfleet::storage
