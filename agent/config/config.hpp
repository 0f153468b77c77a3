#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "config/pins.hpp"
#include "core/expected.hpp"
#include "core/notify_options.hpp"
#include "core/options.hpp"

namespace panelfleet::config {

// A config file, with its paths made absolute and its password read.
struct Config {
  std::string site;
  std::filesystem::path inventory;
  // Commands may edit the inventory, and search for panels.
  bool inventory_editable = false;
  std::filesystem::path database;
  // A folder of further profiles, if any.
  std::filesystem::path profiles;
  Pins pins;
  MqttOptions mqtt;
  PollOptions poll;
  TimeoutOptions timeouts;
  AlertOptions alerts;
  HistoryOptions history;
  WakeOnLanOptions wake_on_lan;
  ScheduleOptions schedules;
  HomeAssistantOptions home_assistant;
  ConsoleOptions console;
  NotifyOptions notify;
};

// An agent needs `site` and `inventory`. The console and the operator's commands do not.
enum class ConfigUse { agent, client };

// The error lists every problem, one a line, as `file:line: cause; remedy`.
Expected<Config> load_config(const std::filesystem::path& file, ConfigUse reader);

using ReadFile = std::function<Expected<std::string>(const std::filesystem::path&)>;

// The same for the bytes of `file`, with no I/O but `read` for the password and the certificates.
Expected<Config> parse_config(std::string_view bytes, const std::filesystem::path& file,
                              ConfigUse reader, const ReadFile& read);

// Folds a site's name. Fails if it cannot be one.
Expected<std::string> parse_site(std::string_view text);

Expected<std::string> parse_client_id(std::string_view text);

// For a client that reads another's config, and so must not take over that one's connection: the
// configured client id with a random ending. Empty if none is configured.
std::string guest_client_id(const MqttOptions& mqtt);

// The password in the bytes of `file`: its one line, with every space kept.
Expected<std::string> parse_password(std::string_view bytes, const std::filesystem::path& file);

// PANELFLEET_MQTT_PASSWORD, which counts where no password file is named. Empty if it is not set.
std::string password_from_environment();

}  // namespace panelfleet::config
