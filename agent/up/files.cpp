#include "up/files.hpp"

#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <thread>

#include "config/file.hpp"
#include "config/running_up.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "core/time.hpp"

namespace panelfleet::up {
namespace {

// An `up` that has just been killed may take a moment to let go.
bool lock_with_retry(FILE* file) {
  for (int tries = 0; tries < 40; ++tries) {
    if (flock(fileno(file), LOCK_EX | LOCK_NB) == 0) return true;
    std::this_thread::sleep_for(25ms);
  }
  return false;
}

}  // namespace

Expected<> write_file(const std::filesystem::path& file, std::string_view text) {
  std::error_code ignored;  // Writing the file gives the error.
  create_directories(file.parent_path(), ignored);
  const std::string draft = fmt::format("{}.{}", file.string(), getpid());
  std::ofstream stream(draft);
  stream << text;
  stream.close();
  if (stream && chmod(draft.c_str(), 0644) == 0 && std::rename(draft.c_str(), file.c_str()) == 0) {
    return {};
  }
  const int cause = errno;
  std::filesystem::remove(draft, ignored);
  return fail("cannot write {}: {}", file.string(), std::strerror(cause));
}

Expected<FolderLock> FolderLock::take(const std::filesystem::path& folder) {
  std::error_code error;
  create_directories(folder, error);
  const auto path = folder / "up.lock";
  FILE* file = error ? nullptr : std::fopen(path.c_str(), "ae");
  if (file == nullptr) {
    return fail("cannot keep data in {}: {}; name another folder with --data", folder.string(),
                error ? error.message() : std::strerror(errno));
  }

  FolderLock lock(file);
  if (!lock_with_retry(file)) {
    return fail(
        "another `panelfleet up` (process {}) is already running on the data in {}; stop it, or "
        "give this one its own folder with --data",
        trim(config::read_file(path).value_or("unknown")), folder.string());
  }
  resize_file(path, 0, error);
  dprintf(fileno(file), "%d\n", getpid());
  return lock;
}

ClientConfigFile::ClientConfigFile(std::string_view site, std::string_view url)
    : text_(fmt::format("site: \"{}\"\nmqtt:\n  url: {}\n", site, url)) {
  if (const auto written = write_file(config::running_up_config(), text_); !written) {
    log::warning("{}; give the other commands --url {}", written.error(), url);
  }
}

ClientConfigFile::~ClientConfigFile() {
  // A later `up` on other data may have put up its own.
  const auto file = config::running_up_config();
  std::error_code ignored;
  if (config::read_file(file) == text_) std::filesystem::remove(file, ignored);
}

}  // namespace panelfleet::up
