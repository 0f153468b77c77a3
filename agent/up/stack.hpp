#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "config/config.hpp"
#include "console/console.hpp"
#include "loop/loop.hpp"
#include "profiles/catalog.hpp"
#include "simulator/simulator.hpp"
#include "site/agent.hpp"
#include "up/files.hpp"
#include "up/private_broker.hpp"

namespace panelfleet::up {

struct StackOptions {
  // With no inventory, the panels are simulated. The stack chooses the database and the broker.
  config::Config site;
  std::filesystem::path data;
  // An inventory that does not exist is created, with no panels.
  bool create_inventory = false;
  // Absent means the usual port, or another if that is taken. 0 means any free one.
  std::optional<uint16_t> mqtt_port;
  std::optional<uint16_t> console_port;
};

// All that one machine needs, on one loop: broker, agent, console and perhaps simulated panels.
class Stack {
 public:
  explicit Stack(StackOptions options);

  Expected<> start();
  // Serves until SIGINT or SIGTERM. Fails if the broker dies and will not start again.
  Expected<> run();

  bool simulated() const { return simulator_ != nullptr; }
  const config::Config& site() const { return site_; }
  const site::Agent& agent() const { return *agent_; }
  uint16_t mqtt_port() const { return broker_.port(); }
  const std::optional<RemoteAccess>& remote_access() const { return broker_.remote_access(); }
  const console::Console& console() const { return *console_; }
  Clock& clock() { return loop_; }

 private:
  Expected<> load_profiles();
  Expected<> lock_data();
  Expected<> simulate_panels();
  Expected<> find_inventory();
  Expected<> start_broker();
  Expected<> start_console();
  Expected<> start_agent();
  void follow_remote_access();
  void keep_broker_running();
  void stop();

  StackOptions options_;
  config::Config& site_ = options_.site;
  std::optional<std::filesystem::file_time_type> remote_access_time_;
  bool stopping_ = false;
  Expected<> outcome_;

  // Each outlives those below it.
  std::optional<FolderLock> lock_;
  PrivateBroker broker_;
  Loop loop_;
  Timer remote_access_check_{loop_};
  std::optional<profiles::Catalog> catalog_;
  std::unique_ptr<simulator::Simulator> simulator_;
  std::unique_ptr<console::Console> console_;
  std::unique_ptr<site::Agent> agent_;
  std::optional<ClientConfigFile> client_config_;
};

}  // namespace panelfleet::up
