#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bus/topics.hpp"
#include "core/options.hpp"
#include "loop/loop.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/health.pb.h"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/profile.pb.h"
#include "panelfleet/v1/query.pb.h"

namespace panelfleet::bus {

class MqttClient;

// An agent's side of the broker: one site's topics, in both encodings. It fills in `site`, keeps
// `status` true, and restores subscriptions and retained topics on every connect. Results and
// answers go out first, then their binary twins, then states, other retained topics, and events.
// What the broker refuses is kept and tried again, and holds up no other topic.
class SiteBus {
 public:
  // Called on the loop's thread. What cannot be parsed is answered by the bus itself.
  struct Handlers {
    // Shorthands arrive as commands too. Retained ones never arrive.
    std::function<void(v1::Command, bool to_all_sites)> command;
    std::function<void(v1::Query)> query;
    // Another agent with this site's name runs on `host`; empty once it has gone.
    std::function<void(std::string host)> rival;
    // What the broker refuses or cannot take, in words; empty once all is well again.
    std::function<void(const std::vector<std::string>&)> broker_faults;
  };

  // Called once the broker has a message in every encoding that it does not refuse, and in one at
  // least; or once the message is known to be too large for it.
  using Delivered = std::function<void()>;

  SiteBus(Loop& loop, const MqttOptions& options, std::string site, Handlers handlers);
  SiteBus(Clock& clock, std::unique_ptr<MqttClient> client, const MqttOptions& options,
          std::string site, Handlers handlers);
  ~SiteBus();

  // Begins to connect. What the broker retains for this site and has not been retained here by then
  // is cleared. `installation` is random, and the same in each run of this agent. It goes into the
  // client id, so that a run after a power cut takes over the connection of the one before.
  void start(const std::string& installation);
  // Sends what is waiting and then `offline`, within a few seconds, and calls `done`.
  void stop(std::function<void()> done);

  void retain(const v1::Profile& profile);
  void retain(const v1::Panel& panel);
  void retain(const v1::Schedule& schedule);
  void retain(const v1::Policy& policy);
  void retain(const v1::Health& health);
  // Retains a panel's state and availability. `state` is called when its turn comes, so a burst of
  // changes costs one message, and again on each connect, until `clear_panel`.
  void retain_state(const std::string& panel, std::function<v1::PanelState()> state);

  void clear_panel(const std::string& panel);
  // For a schedule or a policy.
  void clear(Topic::Kind kind, const std::string& name);
  // Clears a retained topic of this site unless it is wanted, and says whether it does.
  bool clear_if_stale(const std::string& topic);

  // Kept across outages, and sent until acknowledged. If too many pile up the oldest are dropped,
  // and their `delivered` is never called.
  void publish(v1::Result result, Delivered delivered = {});
  void publish(v1::Answer answer);
  // Whether the broker takes an answer of this size, as far as it has said.
  bool fits(const v1::Answer& answer) const;
  // Kept across outages and never dropped, so the caller bounds how many it hands over.
  void publish(v1::Event event, Delivered delivered = {});

  // The rest is for topics outside the site's own, such as Home Assistant's.

  using TextHandler = std::function<void(const std::string& topic, const std::string& payload)>;

  // Goes after everything else. Kept across outages and never dropped, like an event.
  void publish_text(std::string topic, std::string payload, bool retain, Delivered delivered = {});
  // Lasts across connects.
  void subscribe(std::string filter, TextHandler handler);
  // Adds a call that is made on each connect, once the site's own retained topics are out.
  void on_connect(std::function<void()> hook);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace panelfleet::bus
