#pragma once

#include <deque>

#include "bus/subscription_sync.hpp"
#include "client/command_tracker.hpp"
#include "client/pages.hpp"
#include "core/options.hpp"
#include "loop/loop.hpp"

namespace panelfleet::client {

// What to mirror beside each site's status and health.
struct MirroredTopics {
  bool profiles = false;
  bool panels = false;
  bool states = false;
  bool schedules = false;
  bool policies = false;
};

// A client's side of the broker, which feeds its mirror of the fleet and its tracker of commands.
// A message's `site`, and its id or name, are taken from its topic, which ACLs guard.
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

  // Asks one site for one page. `answered` is called once, and never from inside this call. An
  // Answer's `error` arrives as the error, except in a dry run, where it is what was asked for. An
  // agent that is too old for the query is sent nothing.
  void ask(const std::string& site, v1::Query query, Answered answered);
  // Like `ask`, but it fails from inside the call if the site is not current.
  Ask asker();

 private:
  using Kind = bus::Topic::Kind;

  struct PendingQuery {
    explicit PendingQuery(Clock& clock) : deadline(clock) {}

    Timer deadline;
    std::string site;
    bool is_dry_run = false;
    Answered answered;
  };

  void send(Kind kind, const std::string& site, const google::protobuf::Message& message,
            CommandTracker::Sent sent);
  void fail_unsent();
  std::optional<bus::Outgoing> next_unsent();
  void finish_query(const std::string& id, Expected<v1::Answer> answer);
  void fail_queries(const std::string& site, const std::string& cause);

  void on_connected();
  void on_down(const std::string& cause);
  void ping_outdated_sites();
  void finish_sync();
  void receive(const bus::Message& incoming);
  void receive_answer(v1::Answer answer);

  Loop& loop_;
  Options options_;
  bus::Topics topics_;
  FleetMirror fleet_{loop_};
  CommandTracker commands_{loop_, fleet_,
                           std::bind_front(&FleetConnection::send, this, Kind::command)};
  std::deque<bus::Outgoing> unsent_;
  ByName<PendingQuery> queries_;
  std::set<std::string> pinged_;
  bool saw_unreadable_ = false;
  Timer fail_unsent_timer_{loop_};
  Timer ping_timeout_{loop_};
  bus::Session session_;
  bus::SubscriptionSync subscriptions_;
};

}  // namespace panelfleet::client
