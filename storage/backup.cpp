#include "storage/backup.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "core/text.hpp"
#include "storage/file.hpp"
#include "storage/schema.hpp"

namespace panelfleet::storage {
namespace {

namespace fs = std::filesystem;

Expected<> check_destination(const fs::path& database, const fs::path& destination, bool replace) {
  std::error_code missing;
  if (!fs::exists(destination, missing)) return {};
  if (!fs::is_regular_file(destination, missing)) {
    return fail("{} is not a plain file; name the copy, such as backup.db", destination.string());
  }
  const std::string source = fs::canonical(database, missing);
  for (const char* suffix : {"", "-wal", "-shm"}) {
    if (fs::equivalent(source + suffix, destination, missing)) {
      return fail("{} is the database itself; name another file", destination.string());
    }
  }
  if (!replace) {
    return fail("{} exists; name another file, or add --force to replace it", destination.string());
  }
  if (const auto unused = FileLock::take(destination); !unused)
    return std::unexpected(unused.error());
  return {};
}

Expected<> write_copy(const fs::path& database, const fs::path& copy) {
  try {
    Database source(database, Database::Access::read);
    if (const auto format = read_format(source); !format) return std::unexpected(format.error());
    source.run("VACUUM INTO ?", {fs::absolute(copy).string()});
    fs::permissions(copy, fs::status(database).permissions() | fs::perms::owner_write);

    // This commit also syncs the whole copy.
    Database target(copy, Database::Access::write, "PRAGMA synchronous = FULL");
    target.verify();
    target.run("UPDATE site SET epoch = ''");
    return {};
  } catch (const std::exception& error) {
    if (const DatabaseFault fault = classify_fault(error, database);
        fault.kind != DatabaseFault::Kind::disk) {
      return std::unexpected(fault.message);
    }
    return fail(
        "{} cannot be copied ({}); check that the destination's folder exists, has room and may be "
        "written, and that the database's folder may be written too",
        database.string(), error.what());
  }
}

Expected<> move_into_place(const fs::path& copy, const fs::path& destination) {
  if (::rename(copy.c_str(), destination.c_str()) != 0) {
    return fail("{} cannot be written ({})", destination.string(), std::strerror(errno));
  }
  const int folder = ::open(fs::absolute(destination).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder >= 0) {
    ::fsync(folder);
    ::close(folder);
  }
  return {};
}

}  // namespace

Expected<> back_up(const fs::path& database, const fs::path& destination, bool replace) {
  const fs::path copy = fmt::format("{}.partial-{}", destination.string(), random_hex(8));
  Expected<> outcome = check_header(database);
  if (outcome) outcome = check_destination(database, destination, replace);
  if (outcome) outcome = write_copy(database, copy);
  // Copying takes long enough for a file to have appeared.
  if (outcome) outcome = check_destination(database, destination, replace);
  if (outcome) outcome = move_into_place(copy, destination);
  std::error_code gone_already;
  fs::remove(copy, gone_already);
  return outcome;
}

}  // namespace panelfleet::storage
