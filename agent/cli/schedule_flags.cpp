#include "cli/schedule_flags.hpp"

#include <google/protobuf/util/time_util.h>

#include "config/schedule_file.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "core/value.hpp"
#include "schedule/canonical.hpp"

namespace panelfleet::cli {
namespace {

Expected<v1::Schedule::Window> schedule_window(const ScheduleFlags& flags) {
  v1::Schedule::Window window;
  window.set_on_at(flags.on_at);
  window.set_off_at(flags.off_at);
  window.mutable_days()->Assign(flags.weekdays.begin(), flags.weekdays.end());
  for (const std::string& setting : flags.settings) {
    const size_t equals = setting.find('=');
    if (equals == std::string::npos) {
      return fail("--set: {} has no value; write it like source=hdmi1", quote(setting));
    }
    (*window.mutable_set())[setting.substr(0, equals)] = text_value(setting.substr(equals + 1));
  }
  return window;
}

}  // namespace

void add_schedule_flags(CLI::App& command, ScheduleFlags& flags) {
  CLI::Option* file = command.add_option("FILE", flags.file, "A schedule in YAML or JSON");
  const auto simple = [&](CLI::Option* option) {
    return option->excludes(file)->group("Instead of a file");
  };
  const auto list = [&](const char* name, std::vector<std::string>& values, const char* help) {
    simple(command.add_option(name, values, help))->delimiter(',')->allow_extra_args(false);
  };
  simple(command.add_option("--name", flags.name, "The schedule's name"));
  list("--panel", flags.panels, "A panel that it governs");
  list("--tag", flags.tags, "The panels with this tag");
  simple(command.add_flag("--all", flags.all, "Every panel"));
  simple(command.add_option("--on", flags.on_at, "When to switch on, such as 8:00"));
  simple(command.add_option("--off", flags.off_at, "When to switch off, such as 18:30"));
  list("--weekdays", flags.weekdays, "Such as mon-fri or sat,sun; the default is every day");
  list("--closed", flags.closed, "A date, or FIRST..LAST, on which the window does not open");
  list("--set", flags.settings, "SETTING=VALUE, applied when the window opens");
  simple(command.add_option("--timezone", flags.timezone, "An IANA zone; default: the agent's"));
  simple(command.add_option("--priority", flags.priority, "The highest governs a panel"));
  simple(command.add_option("--stagger", flags.stagger, "The pause between power-ons, such as 2s"));
  simple(command.add_flag("--enforce", flags.enforce, "Undo changes made at the panel"));
  simple(command.add_flag("--mirror", flags.mirror, "Also write it to a BenQ's own timers"));
}

Expected<v1::Schedule> read_schedule(const ScheduleFlags& flags) {
  if (!flags.file.empty()) return config::load_schedule(flags.file);
  if (flags.on_at.empty() && flags.off_at.empty()) {
    return fail("give a schedule file, or times with --on and --off");
  }
  if (flags.name.empty()) return fail("give the schedule a --name");
  if (!flags.all && flags.panels.empty() && flags.tags.empty()) {
    return fail("say which panels it governs, with --tag, --panel or --all");
  }
  const Expected<v1::Schedule::Window> window = schedule_window(flags);
  if (!window) return std::unexpected(window.error());

  v1::Schedule written;
  written.set_name(flags.name);
  written.mutable_target()->set_all(flags.all);
  written.mutable_target()->mutable_panels()->Assign(flags.panels.begin(), flags.panels.end());
  written.mutable_target()->mutable_tags()->Assign(flags.tags.begin(), flags.tags.end());
  written.set_timezone(flags.timezone);
  *written.add_windows() = *window;
  for (const std::string& dates : flags.closed) {
    v1::Schedule::Exception& exception = *written.add_exceptions();
    const size_t dots = dates.find("..");
    exception.set_first(dates.substr(0, dots));
    if (dots != std::string::npos) exception.set_last(dates.substr(dots + 2));
  }
  written.set_priority(flags.priority);
  written.set_enforce(flags.enforce);
  written.set_mirror(flags.mirror);
  if (!flags.stagger.empty()) {
    const Expected<Duration> stagger = parse_duration(flags.stagger);
    if (!stagger) return fail("--stagger: {}", stagger.error());
    *written.mutable_stagger() =
        google::protobuf::util::TimeUtil::MillisecondsToDuration(stagger->count());
  }
  return schedule::canonical(std::move(written));
}

}  // namespace panelfleet::cli
