#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "panelfleet/v1/record.pb.h"
#include "storage/chunk.hpp"
#include "storage/usage_counter.hpp"

namespace panelfleet::storage {

struct EventRow {
  WallTime at;
  std::string panel;
  std::string name;
  std::string body;
  std::optional<StateChange> change;
  std::optional<WallTime> switch_at;
  bool succeeded = false;
};

EventRow to_row(v1::Event event);

// What is new of one command.
struct CommandRows {
  // Of arrival, within the batch.
  size_t order = 0;
  // Absent if it went out with an earlier batch.
  std::optional<std::string> record;
  WallTime received_at;
  uint64_t fingerprint = 0;
  std::map<std::string, std::string> results;  // By panel.
  bool closed = false;
};

// Its kind and its name.
using RecordKey = std::pair<std::string_view, std::string>;
// Its hour and its panel.
using ChunkKey = std::pair<WallTime, std::string>;

// Writes that wait, already serialised. Records replace one another, and the rest is kept within a
// budget, so that a failing disk cannot use up the memory.
class WriteBatch {
 public:
  static constexpr size_t default_budget = size_t{16} << 20;

  struct Losses {
    size_t events = 0;
    WallTime last_event_at;
    size_t commands = 0;
    bool samples = false;

    bool any() const { return events > 0 || commands > 0 || samples; }
  };

  explicit WriteBatch(size_t budget = default_budget) : budget_(budget) {}

  // No body deletes the record.
  void put(RecordKey key, std::optional<std::string> body);
  void add(v1::Event event);
  void add(v1::Sample sample);
  void add(const v1::WantedChange& change);
  void add(const v1::CommandRecord& command);
  void add(const v1::Result& result);
  void close(const std::string& id);
  void mark_published(uint64_t seq) { published_seq_ = std::max(published_seq_, seq); }

  // Moves everything out, or everything but the samples.
  WriteBatch take(bool with_samples);
  // Takes back a batch that could not be written.
  void put_back(WriteBatch earlier);

  // Holds something that should be written now.
  bool needs_prompt_write() const {
    return !events_.empty() || !records_.empty() || !commands_.empty() || !wanted_.empty();
  }
  // Holds something that a power cut must not undo.
  bool durable() const;
  size_t bytes() const { return event_bytes_ + command_bytes_ + sample_bytes_; }
  size_t sample_bytes() const { return sample_bytes_; }

  const auto& records() const { return records_; }
  const auto& events() const { return events_; }
  const auto& commands() const { return commands_; }
  const auto& samples() const { return samples_; }
  const auto& wanted() const { return wanted_; }
  uint64_t published_seq() const { return published_seq_; }
  const Losses& losses() const { return losses_; }

 private:
  void merge(const std::string& id, CommandRows later);
  void add_wanted(const std::string& panel, WantedStep step);
  void keep_within_budget();
  void drop_samples();
  void drop_commands();
  void drop_events();

  size_t budget_;
  std::map<RecordKey, std::optional<std::string>> records_;
  std::deque<EventRow> events_;
  std::map<std::string, CommandRows> commands_;
  std::map<ChunkKey, Chunk> samples_;
  std::map<std::string, std::vector<WantedStep>> wanted_;  // By panel.
  uint64_t published_seq_ = 0;
  size_t next_order_ = 0;
  size_t event_bytes_ = 0;
  size_t command_bytes_ = 0;
  size_t sample_bytes_ = 0;
  Losses losses_;
};

// The ids of the commands, oldest first.
std::vector<std::string> ids_by_arrival(const std::map<std::string, CommandRows>& commands);

}  // namespace panelfleet::storage
