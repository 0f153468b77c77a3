#include "storage/wanted.hpp"

namespace panelfleet::storage {

void write_wanted(Database& database, const WriteBatch& batch) {
  for (const auto& [panel, steps] : batch.wanted()) {
    database.run("INSERT OR IGNORE INTO panels (id) VALUES (?)", {panel});
    for (const WantedStep& step : steps) {
      database.run(
          "INSERT OR REPLACE INTO wanted SELECT ?1, ?2, ?3 WHERE ?3 IS NOT ("
          "  SELECT power FROM wanted WHERE panel = ?1 AND at <= ?2 ORDER BY at DESC LIMIT 1)",
          {panel, step.at, int64_t{step.power}});
    }
  }
}

std::vector<WantedStep> read_wanted(Database& database, std::string_view panel, Interval period) {
  std::vector<WantedStep> steps;
  Rows rows = database.select(
      "SELECT at, power FROM wanted WHERE panel = ?1 AND at < ?3 AND at >= "
      "  coalesce((SELECT max(at) FROM wanted WHERE panel = ?1 AND at <= ?2), ?2) ORDER BY at",
      {panel, period.from, period.to});
  while (rows.next()) {
    steps.push_back(
        {.at = rows.time(0), .power = static_cast<v1::WantedChange::Power>(rows.integer(1))});
  }
  return steps;
}

// CROSS JOIN fixes the order of the loops: one look at each panel, instead of a scan of the table.
bool prune_wanted(Database& database, WallTime cutoff) {
  return database.run(
             "DELETE FROM wanted WHERE (panel, at) IN ("
             "  SELECT old.panel, old.at FROM panels CROSS JOIN wanted AS old ON old.panel = id"
             "  AND old.at < (SELECT max(at) FROM wanted WHERE panel = id AND at <= ?) LIMIT 1000)",
             {cutoff}) > 0;
}

}  // namespace panelfleet::storage
