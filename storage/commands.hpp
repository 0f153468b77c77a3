#pragma once

#include <map>
#include <string>
#include <vector>

#include "storage/database.hpp"
#include "storage/store.hpp"
#include "storage/write_batch.hpp"

// The command log. A command replaces an older one with the same id.
namespace panelfleet::storage {

void write_commands(Database& database, const WriteBatch& batch);

// Oldest first. After a flood, the oldest of all are left out.
std::vector<OpenCommand> read_open_commands(Database& database);
std::vector<SeenCommand> read_commands_since(Database& database, WallTime since);

// The command's results, serialised, by panel.
std::map<std::string, std::string> read_result_bodies(Database& database, const std::string& id);

// Removes a few of the closed, or the open, commands from before `kept`. Says if there were any.
bool prune_commands(Database& database, bool closed, Interval kept);

}  // namespace panelfleet::storage
