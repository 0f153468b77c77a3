#pragma once

#include <memory>

#include "cli/connection_flags.hpp"
#include "client/effects.hpp"
#include "client/fleet_connection.hpp"
#include "client/gather.hpp"

namespace panelfleet::cli {

// A connection to the fleet whose calls wait for their outcome.
class BlockingConnection {
 public:
  // Connects and reads what is retained, for the site that the flags name or for every one. If that
  // fails, or there is no such site, it says why on standard error and gives the exit status.
  static std::expected<std::unique_ptr<BlockingConnection>, Exit> open(
      const ConnectionFlags& flags, client::MirroredTopics topics);

  // Kept up to date while a call below waits.
  const client::FleetMirror& fleet() { return connection_.fleet(); }
  const client::ByName<client::SiteMirror>& sites() { return fleet().sites(); }

  // For a command that goes on to show what the broker retains of `site`.
  void warn_if_offline(const std::string& site);

  // Sends each site its command, and passes on each result as it comes. Says on standard error
  // which sites are offline or fall silent. It is `done` only if every result came and was OK.
  Exit run(client::ByName<v1::Command> commands,
           const std::function<void(const v1::Result&)>& on_result);

  // Like `run`, but only asks what `edit` would do.
  Exit dry_run(const std::vector<std::string>& sites, const client::Edit& edit,
               const std::function<void(const v1::Result&)>& on_result);

  // See `client::gather`.
  report::Records gather(const client::GatherRequest& request);

 private:
  BlockingConnection(const Destination& destination, client::MirroredTopics topics);

  Duration timeout_;
  Loop loop_;
  std::optional<Expected<>> connected_;
  client::FleetConnection connection_;
};

}  // namespace panelfleet::cli
