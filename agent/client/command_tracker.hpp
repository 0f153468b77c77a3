#pragma once

#include <set>

#include "client/fleet_mirror.hpp"
#include "panelfleet/v1/command.pb.h"

namespace panelfleet::client {

// One command for each of several sites, and who hears how they end.
struct TrackedCommand {
  // The same id and user go into the command for each site.
  std::string id;
  std::string user;
  ByName<v1::Command> commands;
  // How long to wait for the next result. Longer than a command lives by default.
  Duration timeout = 5min;

  // Each result, once.
  std::function<void(const v1::Result&)> on_result;
  // A made-up result with no `panel`, in place of those that a site will not give: UNREACHABLE
  // if nothing could be sent to it, UNSUPPORTED if nothing was because its agent is too old, and
  // INTERRUPTED if the outcome is unknown.
  std::function<void(const v1::Result&)> on_given_up;
  // Every second. `total` is absent until each site has said how many results it will give.
  std::function<void(size_t received, std::optional<size_t> total)> on_waiting;
  // Once and last, perhaps from inside `CommandTracker::run`.
  std::function<void()> on_done;
};

// Sends commands, and follows each until every site has given all its results or is given up on.
class CommandTracker {
 public:
  using Sent = std::function<void(const Expected<>&)>;
  using Send = std::function<void(const std::string& site, const v1::Command&, Sent)>;

  CommandTracker(Clock& clock, const FleetMirror& fleet, Send send)
      : clock_(clock), fleet_(fleet), send_(std::move(send)), timer_(clock) {}

  void run(TrackedCommand request);
  void on_result(const v1::Result& result);

 private:
  struct SiteResults {
    std::set<std::string> panels;
    size_t total = 0;
  };

  struct OpenRequest {
    TrackedCommand request;
    // The sites that still owe results.
    ByName<SiteResults> sites;
    size_t received = 0;
    Instant last_result;

    std::optional<size_t> total() const;
  };

  void give_up(const std::string& id, const std::string& site, v1::Result::Outcome outcome,
               const std::string& detail);
  void finish_if_complete(const std::string& id);
  void check_open_requests();

  Clock& clock_;
  const FleetMirror& fleet_;
  Send send_;
  Timer timer_;
  // By id.
  ByName<OpenRequest> open_;
};

}  // namespace panelfleet::client
