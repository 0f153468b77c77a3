#include "storage/commands.hpp"

#include <algorithm>
#include <limits>

namespace panelfleet::storage {
namespace {

// These bound the memory at start-up after a flood. The newest commands are the ones that count.
constexpr int64_t max_recent_commands = 200'000;
constexpr size_t max_open_bytes = size_t{64} << 20;
constexpr int max_log_rows_pruned = 1000;

void write_command(Database& database, const std::string& id, const CommandRows& command) {
  if (command.record) {
    database.run("INSERT OR REPLACE INTO commands VALUES (NULL, ?, ?, ?, ?, ?)",
                 {id, command.received_at, static_cast<int64_t>(command.fingerprint),
                  int64_t{command.closed}, Blob{*command.record}});
  } else if (command.closed) {
    database.run("UPDATE commands SET closed = 1 WHERE id = ?", {id});
  }
  if (command.results.empty()) return;
  const auto number = database.integer("SELECT number FROM commands WHERE id = ?", {id});
  if (!number) return;
  for (const auto& [panel, result] : command.results) {
    database.run("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", {number, panel, Blob{result}});
  }
}

}  // namespace

void write_commands(Database& database, const WriteBatch& batch) {
  for (const std::string& id : ids_by_arrival(batch.commands())) {
    write_command(database, id, batch.commands().at(id));
  }
}

std::vector<OpenCommand> read_open_commands(Database& database) {
  std::vector<OpenCommand> commands;
  Rows rows = database.select(
      "SELECT number, body FROM commands "
      "WHERE number IN (SELECT number FROM commands WHERE closed = 0) ORDER BY number DESC");
  for (size_t bytes = 0; bytes < max_open_bytes && rows.next();) {
    OpenCommand& command = commands.emplace_back(rows.message<v1::CommandRecord>(1));
    bytes += command.record.SpaceUsedLong();
    Rows results = database.select("SELECT body FROM results WHERE command = ?", {rows.integer(0)});
    while (results.next()) {
      bytes += command.results.emplace_back(results.message<v1::Result>(0)).SpaceUsedLong();
    }
  }
  std::ranges::reverse(commands);
  return commands;
}

std::vector<SeenCommand> read_commands_since(Database& database, WallTime since) {
  std::vector<SeenCommand> commands;
  Rows rows = database.select(
      "SELECT id, fingerprint, received_at FROM commands WHERE number IN ("
      "  SELECT number FROM commands WHERE closed IN (0, 1) AND received_at >= ?)"
      "ORDER BY number DESC LIMIT ?",
      {since, max_recent_commands});
  while (rows.next()) {
    commands.push_back({.id = std::string(rows.bytes(0)),
                        .fingerprint = static_cast<uint64_t>(rows.integer(1)),
                        .received_at = rows.time(2)});
  }
  std::ranges::reverse(commands);
  return commands;
}

std::map<std::string, std::string> read_result_bodies(Database& database, const std::string& id) {
  std::map<std::string, std::string> bodies;
  Rows rows = database.select(
      "SELECT panel, results.body FROM commands JOIN results ON command = number WHERE id = ?",
      {id});
  while (rows.next()) bodies.emplace(rows.bytes(0), rows.bytes(1));
  return bodies;
}

bool prune_commands(Database& database, bool closed, Interval kept) {
  // What was logged after this one is not old, whatever date a clock that was behind gave it.
  const int64_t first_kept =
      database
          .integer(
              "SELECT number FROM commands WHERE closed IN (0, 1) AND received_at BETWEEN ? AND ? "
              "ORDER BY +number LIMIT 1",
              {kept.from, kept.to})
          .value_or(std::numeric_limits<int64_t>::max());
  int pruned = 0;
  while (pruned < max_log_rows_pruned) {
    const auto number = database.integer(
        "SELECT number FROM commands WHERE closed = ? AND received_at < ? AND +number < ? LIMIT 1",
        {int64_t{closed}, kept.from, first_kept});
    if (!number) break;
    pruned += database.run("DELETE FROM results WHERE command = ?", {number});
    pruned += database.run("DELETE FROM commands WHERE number = ?", {number});
  }
  return pruned > 0;
}

}  // namespace panelfleet::storage
