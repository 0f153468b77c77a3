#pragma once

#include <vector>

#include "storage/database.hpp"
#include "storage/write_batch.hpp"

// The table of what an agent remembers: the latest message of each kind and name.
namespace panelfleet::storage {

inline constexpr std::string_view panel_kind = "panel";
inline constexpr std::string_view schedule_kind = "schedule";
inline constexpr std::string_view policy_kind = "policy";
inline constexpr std::string_view inventory_kind = "inventory";
inline constexpr std::string_view id_change_kind = "id_change";
inline constexpr std::string_view progress_kind = "progress";

void write_records(Database& database, const WriteBatch& batch);

template <class Message>
std::vector<Message> read_records(Database& database, std::string_view kind) {
  std::vector<Message> records;
  Rows rows = database.select("SELECT body FROM records WHERE kind = ? ORDER BY name", {kind});
  while (rows.next()) records.push_back(rows.message<Message>(0));
  return records;
}

}  // namespace panelfleet::storage
