#include "core/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "core/text.hpp"

namespace panelfleet {
namespace {

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

// Returns 0 or an errno.
int write_draft(const std::filesystem::path& draft, std::string_view bytes,
                const DraftOptions& options) {
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, options.mode);
  if (descriptor < 0) return errno;
  const bool written = (!options.prepare || options.prepare(descriptor)) &&
                       write_all(descriptor, bytes) && fsync(descriptor) == 0;
  const int error = written ? 0 : errno;
  close(descriptor);
  return error;
}

void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

std::error_code write_atomically(const std::filesystem::path& file, std::string_view bytes,
                                 const DraftOptions& options) {
  const std::filesystem::path folder = file.has_parent_path() ? file.parent_path() : ".";
  const std::filesystem::path draft =
      folder / fmt::format(".{}.{}", file.filename().string(), random_hex(8));
  int error = write_draft(draft, bytes, options);
  if (error == 0 && options.move_into_place) {
    error = options.move_into_place(draft);
  } else if (error == 0 && std::rename(draft.c_str(), file.c_str()) != 0) {
    error = errno;
  }
  unlink(draft.c_str());
  if (error == 0) sync_folder(folder);
  return {error, std::generic_category()};
}

}  // namespace panelfleet
