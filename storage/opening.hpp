#pragma once

#include <filesystem>
#include <string>

#include "core/expected.hpp"
#include "storage/file.hpp"
#include "storage/store.hpp"

namespace panelfleet::storage {

struct OpenedDatabase {
  FileLock file_lock;
  std::string epoch;
  Snapshot snapshot;
};

// Locks, checks and reads a database, which is written only if it is new or has to be migrated.
Expected<OpenedDatabase> open_database(const std::filesystem::path& file, WallTime now);

}  // namespace panelfleet::storage
