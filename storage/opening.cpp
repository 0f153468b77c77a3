#include "storage/opening.hpp"

#include "core/text.hpp"
#include "storage/commands.hpp"
#include "storage/records.hpp"
#include "storage/schema.hpp"

namespace panelfleet::storage {
namespace {

// Checking a larger file whole would delay the start. Its damage shows when it is read.
constexpr uintmax_t max_verified_bytes = uintmax_t{32} << 20;
constexpr size_t epoch_digits = 16;

void read_contents(Database& database, WallTime now, OpenedDatabase& opened) {
  Rows site = database.select("SELECT epoch, published_seq FROM site");
  if (!site.next()) throw_corrupt("its site is missing");
  opened.epoch = site.bytes(0).empty() ? random_hex(epoch_digits) : std::string(site.bytes(0));
  opened.snapshot = {.panels = read_records<v1::PanelRecord>(database, panel_kind),
                     .schedules = read_records<v1::ScheduleRecord>(database, schedule_kind),
                     .policies = read_records<v1::Policy>(database, policy_kind),
                     .progress = read_records<v1::ScheduleProgress>(database, progress_kind),
                     .inventory = read_records<v1::Panel>(database, inventory_kind),
                     .id_changes = read_records<v1::Health::IdChange>(database, id_change_kind),
                     .open_commands = read_open_commands(database),
                     .recent_commands = read_commands_since(database, now - 1h),
                     .published_seq = static_cast<uint64_t>(site.integer(1)),
                     .epoch = opened.epoch};
}

std::optional<DatabaseFault> load(const std::filesystem::path& file, const std::string& setup,
                                  WallTime now, OpenedDatabase& opened) {
  const bool log_must_stay = has_log(file);
  Database database(file, Database::Access::write, "PRAGMA busy_timeout = 3000;" + setup);
  std::optional<DatabaseFault> fault;
  try {
    if (const auto format = read_format(database)) {
      if (std::filesystem::file_size(file) <= max_verified_bytes) database.verify();
      if (*format < migrations().size()) migrate(database, *format);
      read_contents(database, now, opened);
    } else {
      fault = {.kind = DatabaseFault::Kind::too_new, .message = format.error()};
    }
  } catch (const std::exception& error) {
    fault = classify_fault(error, file);
  }
  if (log_must_stay) database.leave_untouched();
  return fault;
}

}  // namespace

Expected<OpenedDatabase> open_database(const std::filesystem::path& file, WallTime now) {
  auto file_lock = FileLock::take(file);
  if (!file_lock) return std::unexpected(file_lock.error());
  if (const auto checked = check_header(file); !checked) return std::unexpected(checked.error());

  OpenedDatabase opened{.file_lock = std::move(*file_lock)};
  auto fault = load(file, "", now, opened);
  // A full disk has no room for the index that connections share. One on its own needs none.
  if (fault && fault->kind == DatabaseFault::Kind::disk) {
    fault = load(file, "PRAGMA locking_mode = EXCLUSIVE", now, opened);
  }
  if (fault) return std::unexpected(fault->message);
  return opened;
}

}  // namespace panelfleet::storage
