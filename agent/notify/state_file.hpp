#pragma once

#include <filesystem>
#include <mutex>
#include <optional>

#include "loop/worker_thread.hpp"
#include "panelfleet/v1/notify.pb.h"

namespace panelfleet::notify {

// Keeps the console's state in one JSON file, which is replaced whole and off the loop.
class StateFile {
 public:
  explicit StateFile(std::filesystem::path file) : file_(std::move(file)) {}
  // Writes what is still unwritten.
  ~StateFile();

  // Empty if there is none. A damaged file is set aside, with a warning.
  v1::NotifyState load() const;
  // Of those that wait for a slow disk, only the newest is written.
  void save(v1::NotifyState state);
  // Why the last write failed.
  std::string fault() const;

 private:
  void write_unwritten();

  std::filesystem::path file_;
  mutable std::mutex mutex_;
  std::optional<v1::NotifyState> unwritten_;
  std::string fault_;
  WorkerThread thread_;
};

}  // namespace panelfleet::notify
