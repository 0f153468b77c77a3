#include "config/file_replace.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "config/file.hpp"
#include "core/atomic_file.hpp"

namespace panelfleet::config {
namespace {

// Also for a link to a file that does not exist yet.
std::filesystem::path link_target(std::filesystem::path file) {
  constexpr int max_links = 40;
  std::error_code error;
  for (int links = 0; links < max_links && is_symlink(file, error); ++links) {
    file = file.parent_path() / read_symlink(file, error);
  }
  return absolute(file, error);
}

void copy_permissions(const std::filesystem::path& model, int descriptor) {
  struct stat status{};
  if (stat(model.c_str(), &status) != 0) return;
  if (fchown(descriptor, status.st_uid, status.st_gid) != 0) {
    // Only root may give a file away, but a member of the group may keep that.
    std::ignore = fchown(descriptor, static_cast<uid_t>(-1), status.st_gid);
  }
  fchmod(descriptor, status.st_mode & ACCESSPERMS);
  constexpr const char* acl_name = "system.posix_acl_access";
  std::array<char, 4096> acl{};
  if (const ssize_t size = getxattr(model.c_str(), acl_name, acl.data(), acl.size()); size > 0) {
    fsetxattr(descriptor, acl_name, acl.data(), size, 0);
  }
}

// Returns 0 or an errno.
int rename_with(const std::filesystem::path& from, const std::filesystem::path& to,
                unsigned flags) {
  return renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), flags) == 0 ? 0 : errno;
}

bool holds(const std::filesystem::path& file, std::optional<std::string_view> expected) {
  if (!expected) return access(file.c_str(), F_OK) != 0;
  const auto bytes = read_file(file, expected->size());
  return bytes && *bytes == *expected;
}

// Gives EEXIST for a change made meanwhile. Exchanging the two files shows even one that came after
// the last look; network shares cannot do that.
int move_into_place(const std::filesystem::path& draft, const std::filesystem::path& file,
                    std::optional<std::string_view> expected) {
  if (!holds(file, expected)) return EEXIST;
  const int error = rename_with(draft, file, expected ? RENAME_EXCHANGE : RENAME_NOREPLACE);
  if (error == EINVAL || error == ENOSYS) return rename_with(draft, file, 0);
  if (error != 0 || !expected || holds(draft, expected)) return error;
  rename_with(draft, file, 0);
  return EEXIST;
}

}  // namespace

Expected<Replacement> replace_file(const std::filesystem::path& file,
                                   std::optional<std::string_view> expected, std::string_view bytes,
                                   const std::filesystem::path& model) {
  const std::filesystem::path target = link_target(file);
  const DraftOptions steps{
      .prepare =
          [&](int descriptor) {
            copy_permissions(expected ? target : model, descriptor);
            return true;
          },
      .move_into_place =
          [&](const auto& draft) { return move_into_place(draft, target, expected); }};

  // A rename would get around a file that was made read-only.
  int error = expected && access(target.c_str(), W_OK) != 0 ? errno : 0;
  if (error == 0) error = write_atomically(target, bytes, steps).value();
  if (error == EEXIST || (error == ENOENT && expected)) return Replacement::changed_meanwhile;
  if (error != 0) {
    const bool no_room = error == ENOSPC || error == EDQUOT || error == EFBIG;
    return fail("{}: cannot write the file ({}); {}", target.string(), std::strerror(error),
                no_room ? "make room on the disk"
                        : "let the agent's user write both the file and its folder");
  }
  return Replacement::done;
}

}  // namespace panelfleet::config
