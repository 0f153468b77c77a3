#pragma once

#include <functional>
#include <memory>
#include <string>

#include "bus/topics.hpp"
#include "core/expected.hpp"
#include "core/options.hpp"
#include "loop/loop.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/health.pb.h"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/profile.pb.h"
#include "panelfleet/v1/query.pb.h"

namespace panelfleet::bus {

// An operator's side of the broker. It follows each site in one of the encodings that the site
// publishes, and needs no right to write until it is asked to send. It keeps no messages.
class FleetClient {
 public:
  // Called on the loop's thread. Only topics that have a handler are followed. A message's `site`,
  // and the id or name that its topic also gives, are taken from the topic, which ACLs guard.
  struct Handlers {
    // Connected, or why not. It goes on trying, and calls this whenever the answer changes.
    std::function<void(const Expected<>&)> connection;
    // What the broker retains has arrived. Called once for each connect.
    std::function<void()> synced;

    std::function<void(const std::string& site, bool online)> status;
    std::function<void(v1::Health)> health;
    std::function<void(v1::Profile)> profile;
    std::function<void(v1::Panel)> panel;
    std::function<void(v1::PanelState)> state;
    std::function<void(v1::Schedule)> schedule;
    // One of the six above was cleared, perhaps while the connection was down.
    std::function<void(const Topic&)> removed;

    std::function<void(v1::Event)> event;
    std::function<void(v1::Result)> result;
    // The site has answered somebody's query, so its agent is alive.
    std::function<void(const std::string& site)> answered;
  };

  // The broker took the message, or why it did not.
  using Sent = std::function<void(const Expected<>&)>;
  using Answered = std::function<void(Expected<v1::Answer>)>;

  // Begins to connect. With an `only_site`, other sites are not followed.
  FleetClient(Loop& loop, const MqttOptions& options, Handlers handlers,
              std::string only_site = "");
  ~FleetClient();

  // `site` may be `all_sites`. Give the command an id to know its results by. It is never held for
  // a later connection. `sent` is called once, and never from inside this call.
  void send(const std::string& site, const v1::Command& command, Sent sent = {});

  // Asks one site for one page, under an id of its own. `answered` is called once, never from
  // inside this call, and at the latest when the site goes offline or `timeout` is over. An
  // Answer's `error` arrives as the error.
  void ask(const std::string& site, v1::Query query, Answered answered, Duration timeout = 30s);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace panelfleet::bus
