#include "console/holiday_import.hpp"

#include <cctz/time_zone.h>

#include "holidays/holidays.hpp"

namespace panelfleet::console {

Expected<v1::HolidayImport> import_holidays(const v1::HolidayUpload& upload, WallTime now) {
  // The date in the last zone to reach it, so that a holiday is kept while it lasts anywhere.
  const cctz::civil_day today(cctz::convert(now, cctz::fixed_time_zone(-12h)));
  const auto holidays = holidays::read_holidays(upload.calendar(), today);
  if (!holidays) return std::unexpected(holidays.error());

  v1::HolidayImport import;
  import.mutable_holidays()->Assign(holidays->exceptions.begin(), holidays->exceptions.end());
  import.mutable_notes()->Assign(holidays->notes.begin(), holidays->notes.end());
  for (const v1::Schedule& before : upload.schedules()) {
    v1::HolidayImport::Merged& merged = *import.add_merged();
    *merged.mutable_schedule() = before;
    const auto notes = holidays::add_holidays(*merged.mutable_schedule(), *holidays);
    if (!notes) return fail("schedule `{}`: {}", before.name(), notes.error());
    merged.mutable_notes()->Assign(notes->begin(), notes->end());
  }
  return import;
}

size_t max_holiday_upload_bytes() { return 2 * holidays::max_calendar_bytes; }

}  // namespace panelfleet::console
