#pragma once

#include "core/expected.hpp"
#include "core/time.hpp"
#include "panelfleet/v1/console.pb.h"

namespace panelfleet::console {

// The upload's schedules with the calendar's holidays added. Nothing is stored.
Expected<v1::HolidayImport> import_holidays(const v1::HolidayUpload& upload, WallTime now);

// The most that a request may hold: the largest calendar in Base64, and its schedules.
size_t max_holiday_upload_bytes();

}  // namespace panelfleet::console
