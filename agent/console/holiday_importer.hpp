#pragma once

#include <functional>
#include <memory>

#include "core/expected.hpp"
#include "loop/loop.hpp"
#include "loop/worker_thread.hpp"
#include "panelfleet/v1/console.pb.h"

namespace panelfleet::console {

// The upload's schedules with the calendar's holidays added. Nothing is stored.
Expected<v1::HolidayImport> import_holidays(const v1::HolidayUpload& upload, WallTime now);

// Runs `import_holidays` on a thread of its own, since a calendar can take seconds to read.
class HolidayImporter {
 public:
  // The most that a request may hold: the largest calendar in Base64, and its schedules.
  static size_t max_upload_bytes();

  explicit HolidayImporter(Loop& loop) : loop_(loop) {}

  // Too many uploads wait for it to take another.
  bool busy() const { return *waiting_ >= 4; }
  // Calls `done` on the loop, unless the importer is destroyed first.
  void run(v1::HolidayUpload upload, std::function<void(const Expected<v1::HolidayImport>&)> done);

 private:
  Loop& loop_;
  // Shared, so that a result on its way to the loop can tell that the importer has gone.
  std::shared_ptr<int> waiting_ = std::make_shared<int>(0);
  WorkerThread thread_;
};

}  // namespace panelfleet::console
