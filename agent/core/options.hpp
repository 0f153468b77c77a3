#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/address.hpp"
#include "core/time.hpp"

// The sections of the config file, with their defaults. Each part of the program takes only the
// sections that it needs; docs/reference/configuration.md explains the keys.
namespace panelfleet {

struct MqttOptions {
  std::vector<std::string> urls{"mqtt://127.0.0.1:1883"};
  std::string base_topic = "panelfleet";
  // Empty for one that is made up.
  std::string client_id;
  std::string username;
  std::string password;
  std::filesystem::path ca_file;
  std::filesystem::path cert_file;
  std::filesystem::path key_file;
  bool json = true;
  bool protobuf = true;
};

struct PollOptions {
  Duration status = 10s;
  Duration health = 60s;
  Duration settings = 15min;
};

struct TimeoutOptions {
  Duration reply = 2s;
  Duration boot = 90s;
};

struct AlertOptions {
  int max_temperature_c = 60;
  Duration unreachable_after = 30s;
  Duration no_signal_after = 30s;
  // How long an alert stands whose end nothing announces.
  Duration quiet_time = 15min;
};

struct HistoryOptions {
  Duration keep = std::chrono::days(400);
};

struct WakeOnLanOptions {
  std::optional<Endpoint> address;
};

struct ScheduleOptions {
  // For how long after the machine's boot schedules wait for a synchronised clock.
  Duration clock_wait = 5min;
};

struct HomeAssistantOptions {
  bool enabled = false;
  std::string discovery_prefix = "homeassistant";
  std::string birth_topic = "homeassistant/status";
};

struct ConsoleOptions {
  Endpoint listen{.host = "127.0.0.1", .port = 8080};
  std::filesystem::path users_file;
  // Names by which the console is reached, beside its own address: a reverse proxy's, say.
  std::vector<std::string> hosts;
};

}  // namespace panelfleet
