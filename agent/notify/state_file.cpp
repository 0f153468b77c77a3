#include "notify/state_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <fstream>
#include <sstream>
#include <utility>

#include "core/json.hpp"
#include "core/log.hpp"

namespace panelfleet::notify {
namespace {

bool write_and_sync(const std::string& path, std::string_view text) {
  FILE* file = std::fopen(path.c_str(), "we");
  if (file == nullptr) return false;
  const bool written = std::fwrite(text.data(), 1, text.size(), file) == text.size() &&
                       std::fflush(file) == 0 && fsync(fileno(file)) == 0;
  return std::fclose(file) == 0 && written;
}

Expected<> replace_file(const std::filesystem::path& file, std::string_view text) {
  std::error_code error;
  create_directories(file.parent_path(), error);
  const std::string draft = file.string() + ".new";
  if (!error && (!write_and_sync(draft, text) || std::rename(draft.c_str(), file.c_str()) != 0)) {
    error.assign(errno, std::generic_category());
    unlink(draft.c_str());
  }
  if (error) return fail("cannot write {}: {}", file.string(), error.message());
  if (const int folder = open(file.parent_path().c_str(), O_RDONLY | O_CLOEXEC); folder >= 0) {
    fsync(folder);
    close(folder);
  }
  return {};
}

}  // namespace

StateFile::~StateFile() {
  thread_.stop();
  write_unwritten();
}

v1::NotifyState StateFile::load() const {
  std::error_code ignored;
  if (!is_regular_file(file_, ignored)) return {};
  std::ostringstream text;
  text << std::ifstream(file_).rdbuf();
  v1::NotifyState state;
  if (from_json(text.str(), state, UnknownFields::ignore)) return state;
  const std::string aside = file_.string() + ".damaged";
  std::filesystem::rename(file_, aside, ignored);
  log::warning("{} cannot be read, and is set aside as {}; what stands is told once more",
               file_.string(), aside);
  return {};
}

void StateFile::save(v1::NotifyState state) {
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(unwritten_, std::move(state))) thread_.post([this] { write_unwritten(); });
}

std::string StateFile::fault() const {
  const std::scoped_lock lock(mutex_);
  return fault_;
}

void StateFile::write_unwritten() {
  std::unique_lock lock(mutex_);
  const std::optional<v1::NotifyState> state = std::exchange(unwritten_, {});
  if (!state) return;
  lock.unlock();
  const Expected<> written = replace_file(file_, to_json(*state));
  const std::string fault =
      written ? ""
              : written.error() + "; a restart would repeat messages, so set notify.state_file";
  lock.lock();
  if (std::exchange(fault_, fault) != fault && !written) log::error("{}", fault);
}

}  // namespace panelfleet::notify
