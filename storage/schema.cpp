#include "storage/schema.hpp"

#include <array>

namespace panelfleet::storage {
namespace {

// Times are milliseconds since 1970, and each `body` is a message of proto/ in binary. Most tables
// and indexes are ordered by time, so that a write touches few pages however large the fleet is.
constexpr std::string_view format_1 = R"sql(
CREATE TABLE site (                -- One row.
  epoch TEXT NOT NULL,             -- Empty until an agent has written to this copy.
  last_seq INTEGER NOT NULL,
  published_seq INTEGER NOT NULL,
  pruned_before INTEGER NOT NULL
);
INSERT INTO site VALUES ('', 0, 0, 0);

CREATE TABLE runs (                -- When an agent was watching.
  began INTEGER PRIMARY KEY,
  ended INTEGER NOT NULL
);

CREATE TABLE records (             -- PanelRecord, ScheduleRecord and ScheduleProgress.
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  body BLOB NOT NULL,
  UNIQUE (kind, name)
);

CREATE TABLE events (
  seq INTEGER PRIMARY KEY,
  at INTEGER NOT NULL,
  panel TEXT NOT NULL,
  name TEXT NOT NULL,
  body BLOB NOT NULL               -- The rest of the Event.
);
CREATE INDEX events_by_time ON events (at);
CREATE INDEX events_by_panel ON events (panel);

CREATE TABLE panels (              -- Every id ever seen, and its state where the history begins.
  id TEXT PRIMARY KEY,
  link INTEGER NOT NULL DEFAULT 0,
  power INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;

CREATE TABLE changes (             -- The events of link and power again, narrow enough to scan.
  seq INTEGER PRIMARY KEY,
  at INTEGER NOT NULL,
  panel TEXT NOT NULL,
  change INTEGER NOT NULL
);

CREATE TABLE switches (            -- Scheduled switches, and whether they came to hold.
  at INTEGER NOT NULL,
  panel TEXT NOT NULL,
  made INTEGER NOT NULL,
  PRIMARY KEY (at, panel)
) WITHOUT ROWID;

CREATE TABLE samples (             -- Readings within an hour, or the hourly roll-ups of a day.
  id INTEGER PRIMARY KEY,
  span INTEGER NOT NULL,
  start INTEGER NOT NULL,
  panel TEXT NOT NULL,
  peak INTEGER,
  body BLOB NOT NULL               -- Samples, each after its length.
);
CREATE INDEX samples_by_time ON samples (span, start, panel, peak);

CREATE TABLE commands (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  received_at INTEGER NOT NULL,
  fingerprint INTEGER NOT NULL,
  closed INTEGER NOT NULL,         -- Its results have all reached the broker.
  body BLOB NOT NULL               -- CommandRecord.
);
CREATE INDEX commands_by_state ON commands (closed, received_at);

CREATE TABLE results (
  command INTEGER NOT NULL REFERENCES commands ON DELETE CASCADE,
  panel TEXT NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (command, panel)
) WITHOUT ROWID;
)sql";

constexpr std::string_view format_2 = R"sql(
CREATE TABLE wanted (              -- From when on a power was wanted: see WantedChange.
  panel TEXT NOT NULL,
  at INTEGER NOT NULL,
  power INTEGER NOT NULL,
  PRIMARY KEY (panel, at)
) WITHOUT ROWID;

ALTER TABLE panels ADD COLUMN no_signal INTEGER NOT NULL DEFAULT 0;
)sql";

constexpr std::array scripts{format_1, format_2};

}  // namespace

Migrations migrations() { return scripts; }

Expected<size_t> read_format(Database& database, Migrations steps) {
  const auto format = static_cast<uint32_t>(database.integer("PRAGMA user_version").value_or(0));
  if (format <= steps.size()) return format;
  return fail(
      "the database {} is from a newer version of Panelfleet (format {}, and this version reads up "
      "to {}); upgrade Panelfleet, or restore a backup that this version made",
      database.file().string(), format, steps.size());
}

void migrate(Database& database, size_t format, Migrations steps) {
  database.transaction([&] {
    for (const std::string_view script : steps.subspan(format)) {
      database.run_script(std::string(script));
    }
    database.run_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                    application_id, steps.size()));
  });
}

}  // namespace panelfleet::storage
