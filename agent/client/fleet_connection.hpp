#pragma once

#include "bus/fleet_client.hpp"
#include "client/command_tracker.hpp"
#include "client/pages.hpp"

namespace panelfleet::client {

// What to mirror beside each site's status and health.
struct MirroredTopics {
  bool profiles = false;
  bool panels = false;
  bool states = false;
  bool schedules = false;
};

// Joins a mirror of the fleet and a tracker of commands to the broker. Every client has one.
class FleetConnection {
 public:
  struct Options {
    // Empty for every site.
    std::string only_site;
    MirroredTopics topics;
    // For each page of an answer.
    Duration query_timeout = 30s;
    // The mirror has become complete, or why it is not. Connecting goes on after a failure.
    std::function<void(const Expected<>&)> on_connection;
    std::function<void(v1::Event)> on_event;
  };

  FleetConnection(Loop& loop, const MqttOptions& mqtt, Options options);

  FleetMirror& fleet() { return fleet_; }
  CommandTracker& commands() { return commands_; }
  bus::FleetClient& bus_client() { return bus_; }
  // Like `bus_client().ask`, but it fails from inside the call if the site is not current.
  Ask asker();

 private:
  bus::FleetClient::Handlers handlers();
  void on_connection(const Expected<>& connected);
  void ping_outdated_sites();
  void finish_sync();

  Options options_;
  FleetMirror fleet_;
  CommandTracker commands_;
  std::set<std::string> pinged_;
  Timer ping_timeout_;
  bus::FleetClient bus_;
};

}  // namespace panelfleet::client
