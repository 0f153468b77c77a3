#include "storage/records.hpp"

namespace panelfleet::storage {

void write_records(Database& database, const WriteBatch& batch) {
  for (const auto& [key, body] : batch.records()) {
    const auto& [kind, name] = key;
    if (body) {
      database.run("INSERT INTO records VALUES (?, ?, ?3) ON CONFLICT DO UPDATE SET body = ?3",
                   {kind, name, Blob{*body}});
    } else {
      database.run("DELETE FROM records WHERE kind = ? AND name = ?", {kind, name});
    }
  }
}

}  // namespace panelfleet::storage
