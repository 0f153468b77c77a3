#include "notify/state_file.hpp"

#include <fstream>
#include <sstream>
#include <utility>

#include "core/atomic_file.hpp"
#include "core/json.hpp"
#include "core/log.hpp"

namespace panelfleet::notify {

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
  std::error_code error;
  create_directories(file_.parent_path(), error);
  if (!error) error = write_atomically(file_, to_json(*state));
  const std::string fault =
      !error ? ""
             : fmt::format(
                   "cannot write {}: {}; a restart would repeat messages, so set notify.state_file",
                   file_.string(), error.message());
  lock.lock();
  if (std::exchange(fault_, fault) != fault && error) log::error("{}", fault);
}

}  // namespace panelfleet::notify
