#pragma once

#include "cli/subcommands.hpp"
#include "core/expected.hpp"
#include "core/options.hpp"

// The flags with which the operator's commands find the broker.
namespace panelfleet::cli {

struct ConnectionFlags {
  std::string config;
  std::vector<std::string> urls;
  std::string site;
  std::string client_id;
  std::string username;
  std::string password_file;
  std::string ca_file;
  std::string cert_file;
  std::string key_file;
  std::string base_topic;
  std::string timeout = "5m";
};

void add_connection_flags(CLI::App& command, ConnectionFlags& flags);

struct Destination {
  MqttOptions mqtt;
  // Empty for every site.
  std::string site;
  // How long a command may go without a result.
  Duration timeout{};
  // What to add if the broker cannot be reached.
  std::string hint;
};

// The config file, or else the running `up`, overridden by the other flags.
Expected<Destination> find_destination(const ConnectionFlags& flags);

}  // namespace panelfleet::cli
