#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "bus/fleet_client.hpp"
#include "cli/subcommands.hpp"

// What the operator's commands share: the flags that find the broker, and a connection to it whose
// calls wait for their outcome.
namespace panelfleet::cli {

struct ConnectionFlags {
  std::string config;
  std::vector<std::string> urls;
  std::string site;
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

// What the broker retains for one site. The maps are by id or name.
struct SiteView {
  bool online = false;
  v1::Health health;
  std::map<std::string, v1::Panel> panels;
  std::map<std::string, v1::PanelState> states;
  std::map<std::string, v1::Schedule> schedules;
};

// `site hq is offline: ...`
std::string offline_notice(const std::string& site);

class Connection {
 public:
  // What to read beside each site's status and health.
  struct Reading {
    bool panels = false;
    bool states = false;
    bool schedules = false;
  };

  // Connects and reads what is retained, for the site that the flags name or for every one. If that
  // fails, or there is no such site, it says why on standard error and gives the exit status.
  static std::expected<std::unique_ptr<Connection>, Exit> open(const ConnectionFlags& flags,
                                                               Reading reading);

  // Kept up to date while a call below waits.
  const std::map<std::string, SiteView>& sites() const { return sites_; }

  // Sends `command`, with an id and the user's name filled in, to each of `sites`, and passes on
  // each result as it comes. Says on standard error which sites are offline or fall silent. It is
  // `done` only if every site answered and every result was OK.
  Exit run(const v1::Command& command, const std::vector<std::string>& sites,
           const std::function<void(const v1::Result&)>& on_result);

  // The same with a command for each site.
  Exit run(std::map<std::string, v1::Command> commands,
           const std::function<void(const v1::Result&)>& on_result);

  // Asks one site for one page.
  Expected<v1::Answer> ask(const std::string& site, const v1::Query& query);

 private:
  Connection(const Destination& destination, Reading reading);

  bus::FleetClient::Handlers handlers(Reading reading);
  // Runs the loop until `done`, which is asked after each piece of news, or for `patience`.
  bool wait(Duration patience, const std::function<bool()>& done);
  void notice();
  void forget(const bus::Topic& topic);
  bool is_online(const std::string& site) const;

  Duration timeout_;
  Loop loop_;
  std::map<std::string, SiteView> sites_;
  Expected<> link_;
  bool synced_ = false;
  std::function<bool()> done_;
  std::function<void(const v1::Result&)> on_result_;
  bus::FleetClient client_;
};

}  // namespace panelfleet::cli
