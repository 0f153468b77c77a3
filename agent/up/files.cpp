#include "up/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <thread>

#include "config/file.hpp"
#include "config/running_up.hpp"
#include "core/atomic_file.hpp"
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

constexpr const char* lock_name = "up.lock";

std::optional<config::Config> last_up_config() {
  auto config = config::load_config(config::running_up_config(), config::ConfigUse::client);
  if (!config || config->console.users_file.empty()) return std::nullopt;
  return std::move(*config);
}

}  // namespace

Expected<> write_file(const std::filesystem::path& file, std::string_view text, mode_t mode) {
  std::error_code ignored;  // Writing the file gives the error.
  create_directories(file.parent_path(), ignored);
  // Other users read some of these, whatever the umask.
  const auto set_mode = [mode](int descriptor) { return fchmod(descriptor, mode) == 0; };
  if (const auto error = write_atomically(file, text, {.mode = mode, .prepare = set_mode})) {
    return fail("cannot write {}: {}", file.string(), error.message());
  }
  return {};
}

std::filesystem::path find_data_folder() {
  if (const auto last = last_up_config()) return last->console.users_file.parent_path();
  return config::own_or_service(config::state_folder(), config::service_up_data);
}

std::optional<std::string> running_up_site() {
  const auto last = last_up_config();
  if (!last) return std::nullopt;
  const auto lock = last->console.users_file.parent_path() / lock_name;
  const int descriptor = open(lock.c_str(), O_RDONLY | O_CLOEXEC);
  // The service's folder is closed to others, but systemd leaves no stale config behind.
  const bool running = descriptor < 0 ? errno == EACCES : flock(descriptor, LOCK_SH | LOCK_NB) != 0;
  if (descriptor >= 0) close(descriptor);
  return running ? std::optional(last->site) : std::nullopt;
}

Expected<FolderLock> FolderLock::take(const std::filesystem::path& folder) {
  std::error_code error;
  create_directories(folder, error);
  const auto path = folder / lock_name;
  FILE* file = error ? nullptr : std::fopen(path.c_str(), "ae");
  if (file == nullptr) {
    return fail("cannot keep data in {}: {}; name another folder with --data", folder.string(),
                error ? error.message() : std::strerror(errno));
  }

  FolderLock lock(file);
  if (!lock_with_retry(file)) {
    return fail(
        "another `panelfleet up` (process {}) is already running on the data in {}; stop it, or "
        "give this one its own folder with --data. {}",
        trim(config::read_file(path).value_or("unknown")), folder.string(), second_site_advice);
  }
  resize_file(path, 0, error);
  dprintf(fileno(file), "%d\n", getpid());
  return lock;
}

ClientConfigFile::ClientConfigFile(const config::Config& site, const std::filesystem::path& data)
    : text_(fmt::format("site: \"{}\"\nmqtt:\n  url: {}\nconsole:\n  users_file: {:?}\n", site.site,
                        site.mqtt.urls.front(), users_file_in(data).string())) {
  if (const auto written = write_file(config::own_up_config(), text_); !written) {
    log::warning("{}; give the other commands --url {}", written.error(), site.mqtt.urls.front());
  }
}

ClientConfigFile::~ClientConfigFile() {
  // A later `up` on other data may have put up its own.
  const auto file = config::own_up_config();
  std::error_code ignored;
  if (config::read_file(file) == text_) std::filesystem::remove(file, ignored);
}

}  // namespace panelfleet::up
