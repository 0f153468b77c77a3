#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "control/journal.hpp"
#include "control/retried_request.hpp"
#include "control/settings.hpp"

namespace panelfleet::control {

// Writes the settings that one panel is owed, and raises WRONG_SETTING.
class SettingsControl {
 public:
  // `on_ready` asks for `work` to be called again.
  SettingsControl(Clock& clock, panel::Panel& panel, Progress& progress, RecordEvent record,
                  std::function<void()> on_ready);

  void want(const std::map<std::string, schedule::WantedValue>& wanted);
  const GovernedSettings& governed() const { return governed_; }
  // By setting: why the last write did not hold.
  const std::map<std::string, std::string>& failures() const { return failures_; }

  // Sends what is owed, if the panel takes settings and `may_send`. Returns whether it changed the
  // progress.
  bool work(bool may_send);

  // A command has set these, which outranks what was wanted of them.
  void hold(const Values& values, WallTime given_at, std::optional<WallTime> until);

  // The panel has returned or come on, so the next attempts stand a better chance.
  void end_pauses();

 private:
  // The writes for one schedule or policy, so that one that fails delays no other.
  struct Writer {
    Writer(Clock& clock, panel::Panel& panel, std::function<void()> on_ready)
        : request(clock, panel, Backoff(2s, 5min), std::move(on_ready)) {}

    RetriedRequest request;
    Values sent;
    Instant sent_at;
    int refusals = 0;
  };

  // These three return whether they changed the progress.
  bool expect_forgetting();
  bool skip_what_it_lacks();
  bool drop_needless_restores();

  bool read_what_will_be_restored();

  Writer& writer(const std::string& cause);
  void write(const std::string& cause, const Values& values);
  void take_result(const std::string& cause, const v1::Result& result);
  void settle(const std::string& name, const std::string& cause);
  std::string left_out() const;
  void update_alert(bool may_raise);

  Clock& clock_;
  panel::Panel& panel_;
  Progress& progress_;
  RecordEvent record_;
  std::function<void()> on_ready_;
  GovernedSettings governed_;
  std::map<std::string, Writer> writers_;  // By cause.
  std::map<std::string, std::string> failures_;
  // Settings whose value before a timed policy could not be read.
  std::set<std::string> unrestorable_;
};

}  // namespace panelfleet::control
