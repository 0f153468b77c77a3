#pragma once

#include <span>
#include <string_view>

#include "core/expected.hpp"
#include "storage/database.hpp"

namespace panelfleet::storage {

// Marks a SQLite file as Panelfleet's: "PnFl".
inline constexpr uint32_t application_id = 0x506e466c;

// Script N takes a database from format N to N + 1, and an empty file is format 0. A released
// script never changes: append another.
using Migrations = std::span<const std::string_view>;
Migrations migrations();

// The database's format, unless it is beyond `steps`.
Expected<size_t> read_format(Database& database, Migrations steps = migrations());

// Runs the scripts that the database has not had yet, all or none.
void migrate(Database& database, size_t format, Migrations steps = migrations());

}  // namespace panelfleet::storage
