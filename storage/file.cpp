#include "storage/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <boost/endian/conversion.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "storage/schema.hpp"

namespace panelfleet::storage {
namespace {

// SQLite's file header.
constexpr size_t header_size = 100;
constexpr std::string_view header_magic = "SQLite format 3";
constexpr size_t journal_mode_offset = 18;
constexpr char write_ahead_mode = 2;
constexpr size_t application_id_offset = 68;

}  // namespace

Expected<FileLock> FileLock::take(const std::filesystem::path& file) {
  std::error_code reported_by_open;
  std::filesystem::create_directories(file.parent_path(), reported_by_open);
  FileLock file_lock(::open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0640));
  if (file_lock.descriptor_ >= 0 && ::flock(file_lock.descriptor_, LOCK_EX | LOCK_NB) == 0)
    return file_lock;
  if (errno == EWOULDBLOCK) {
    return fail(
        "the database {} is in use by another agent; stop that one, or give this one a `database` "
        "of its own",
        file.string());
  }
  return fail("the database {} cannot be opened ({}); check the path and its permissions",
              file.string(), std::strerror(errno));
}

FileLock::~FileLock() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

Expected<> check_header(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string header(header_size, '\0');
  if (stream) stream.read(header.data(), header_size);
  if (!stream.is_open() || stream.bad()) {
    return fail("the database {} cannot be read ({}); check the path and its permissions",
                file.string(), std::strerror(errno));
  }
  if (stream.gcount() == 0) return {};
  if (!stream || !header.starts_with(header_magic)) {
    return fail(
        "{} is corrupt, or is not a database; it is kept as it is. Check the path, or move the "
        "file aside, then put a backup in its place, or start with none",
        file.string());
  }
  const auto* owner = reinterpret_cast<const unsigned char*>(&header[application_id_offset]);
  if (boost::endian::load_big_u32(owner) != application_id) {
    return fail("{} is another program's database, not Panelfleet's; name a different file",
                file.string());
  }
  // SQLite would replay the old database's log over the restored one.
  if (header[journal_mode_offset] != write_ahead_mode && has_log(file)) {
    return fail(
        "the database {0} is a restored backup, but {0}-wal belongs to the database before it; "
        "move {0}-wal and {0}-shm aside",
        file.string());
  }
  return {};
}

bool has_log(const std::filesystem::path& file) {
  std::error_code missing;
  const auto real = std::filesystem::canonical(file, missing);
  return std::filesystem::file_size(real.string() + "-wal", missing) > 0 && !missing;
}

}  // namespace panelfleet::storage
