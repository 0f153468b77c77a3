#pragma once

#include <functional>
#include <map>
#include <string>

#include "control/journal.hpp"
#include "control/progress.hpp"
#include "control/retried_request.hpp"

namespace panelfleet::control {

// Gives one panel the settings that are wanted of it, each once.
class SettingsControl {
 public:
  using Settings = std::map<std::string, schedule::TimedValue>;

  // `review` asks for `work` to be called again.
  SettingsControl(Clock& clock, panel::Panel& panel, Progress& progress, RecordEvent record,
                  std::function<void()> review);

  // Sends what is owed, if the panel is ready for it and `may_send`.
  void work(const Settings& wanted, bool may_send);

  // A command has set these, so what was wanted of them until now no longer counts.
  void overrule(const Values& values);

  void end_pause() { request_.end_pause(); }

 private:
  void expect_forgetting(const Settings& wanted);
  void send(const Settings& owed);
  void take_result(const Settings& owed, const Values& sent, const std::string& remark,
                   const v1::Result& result);

  Clock& clock_;
  panel::Panel& panel_;
  Progress& progress_;
  RecordEvent record_;
  std::function<void()> review_;
  RetriedRequest request_;
  // Tells one batch of owed settings from the next.
  WallTime owed_since_;
  int refusals_ = 0;
};

}  // namespace panelfleet::control
