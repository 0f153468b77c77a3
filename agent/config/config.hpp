#pragma once

#include <filesystem>
#include <string>

#include "core/expected.hpp"
#include "core/options.hpp"

namespace panelfleet::config {

// A config file, with its paths made absolute and its password read.
struct Config {
  std::string site;
  std::filesystem::path inventory;
  std::filesystem::path database;
  // A folder of further profiles, if any.
  std::filesystem::path profiles;
  MqttOptions mqtt;
  PollOptions poll;
  TimeoutOptions timeouts;
  AlertOptions alerts;
  HistoryOptions history;
  WakeOnLanOptions wake_on_lan;
  ScheduleOptions schedules;
  HomeAssistantOptions home_assistant;
  ConsoleOptions console;
};

// An agent needs `site` and `inventory`. The console and the operator's commands do not.
enum class Reader { agent, client };

// The error lists every problem, one a line, as `file:line: cause; remedy`.
Expected<Config> load_config(const std::filesystem::path& file, Reader reader);

}  // namespace panelfleet::config
