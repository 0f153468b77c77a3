#include "up/example_schedule.hpp"

#include "config/schedule_file.hpp"
#include "storage/store.hpp"

namespace panelfleet::up {
namespace {

// On nearly all day and not enforced, so that a newcomer can switch these panels at any hour.
constexpr std::string_view example_schedule = R"(
name: nightly-rest
target: {tags: [cafe]}
windows: [{on_at: "03:00", off_at: "02:55"}]
)";

}  // namespace

Expected<> store_example_schedule(const config::Config& site, WallTime now) {
  if (exists(site.database)) return {};
  auto schedule = config::parse_schedule(example_schedule, "the example schedule");
  if (!schedule) return std::unexpected(schedule.error());
  const auto store = storage::Store::open({
      .file = site.database,
      .keep = site.history.keep,
      .post = [](const auto& /*job*/) {},
      .on_events_stored = [] {},
      .on_fault = [](const auto& /*fault*/) {},
  });
  if (!store) return std::unexpected(store.error());

  v1::ScheduleRecord record;
  *record.mutable_schedule() = std::move(*schedule);
  *record.mutable_stored_at() = to_timestamp(now);
  (*store)->save(record);
  return {};
}

}  // namespace panelfleet::up
