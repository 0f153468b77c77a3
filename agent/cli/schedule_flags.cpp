#include "cli/schedule_flags.hpp"

#include <google/protobuf/util/time_util.h>

#include "cli/output.hpp"
#include "config/file.hpp"
#include "config/schedule_file.hpp"
#include "holidays/holidays.hpp"
#include "schedule/canonical.hpp"
#include "schedule/civil.hpp"

namespace panelfleet::cli {
namespace {

Expected<v1::Schedule> schedule_from_flags(const ScheduleFlags& flags) {
  if (flags.on_at.empty() && flags.off_at.empty()) {
    return fail("give a schedule file, or times with --on and --off");
  }
  Expected<v1::Schedule> written = rule_from<v1::Schedule>(flags.rule);
  if (!written) return written;
  const Expected<Values> settings = rule_settings(flags.rule);
  if (!settings) return std::unexpected(settings.error());

  v1::Schedule::Window& window = *written->add_windows();
  window.set_on_at(flags.on_at);
  window.set_off_at(flags.off_at);
  window.mutable_days()->Assign(flags.rule.weekdays.begin(), flags.rule.weekdays.end());
  *window.mutable_set() = *settings;
  for (const std::string& dates : flags.closed) {
    v1::Schedule::Exception& exception = *written->add_exceptions();
    const size_t dots = dates.find("..");
    exception.set_first(dates.substr(0, dots));
    if (dots != std::string::npos) exception.set_last(dates.substr(dots + 2));
  }
  written->set_enforce(flags.enforce);
  written->set_mirror(flags.mirror);
  if (!flags.stagger.empty()) {
    const Expected<Duration> stagger = parse_duration(flags.stagger);
    if (!stagger) return fail("--stagger: {}", stagger.error());
    *written->mutable_stagger() =
        google::protobuf::util::TimeUtil::MillisecondsToDuration(stagger->count());
  }
  return schedule::canonical(std::move(*written));
}

Expected<> load_holidays(const std::string& file, cctz::civil_day from, v1::Schedule& written) {
  const auto bytes = config::read_file(file, holidays::max_calendar_bytes);
  if (!bytes) return std::unexpected(bytes.error());
  const auto holidays = holidays::read_holidays(*bytes, from);
  if (!holidays) return fail("{}: {}", file, printable(holidays.error()));
  const auto added = holidays::add_holidays(written, *holidays);
  if (!added) return fail("{}: {}", file, added.error());
  for (const auto* lines : {&*added, &holidays->notes}) {
    for (const std::string& line : *lines) print_stderr(fmt::format("{}: {}", file, line));
  }
  return {};
}

}  // namespace

void add_schedule_flags(CLI::App& command, ScheduleFlags& flags) {
  add_rule_flags(command, flags.rule, "schedule");
  const auto simple = std::bind_front(instead_of_file, std::ref(command));
  simple(command.add_option("--on", flags.on_at, "When to switch on, such as 8:00"));
  simple(command.add_option("--off", flags.off_at, "When to switch off, such as 18:30"));
  add_rule_list(command, "--closed", flags.closed,
                "A date, or FIRST..LAST, on which the window does not open");
  simple(command.add_option("--stagger", flags.stagger, "The pause between power-ons, such as 2s"));
  simple(command.add_flag("--enforce", flags.enforce, "Undo changes made at the panel"));
  simple(command.add_flag("--mirror", flags.mirror, "Also write it to a BenQ's own timers"));
  command.add_option("--holidays", flags.holidays, "Close on this calendar's all-day events")
      ->type_name("FILE.ics")
      ->allow_extra_args(false);
}

Expected<v1::Schedule> read_schedule(const ScheduleFlags& flags,
                                     std::optional<cctz::civil_day> earlier) {
  Expected<v1::Schedule> written =
      flags.rule.file.empty() ? schedule_from_flags(flags) : config::load_schedule(flags.rule.file);
  if (!written) return written;
  const cctz::civil_day today(cctz::convert(std::chrono::system_clock::now(),
                                            schedule::load_zone(written->timezone()).value()));
  for (const std::string& file : flags.holidays) {
    const Expected<> loaded =
        load_holidays(file, std::min(today, earlier.value_or(today)), *written);
    if (!loaded) return std::unexpected(loaded.error());
  }
  return written;
}

}  // namespace panelfleet::cli
