#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "bus/session.hpp"
#include "bus/topics.hpp"
#include "panelfleet/v1/health.pb.h"

namespace panelfleet::bus {

// A client's subscriptions. It finds the sites by their status and health, and follows each in an
// encoding in which its health is retained. MQTT marks no end of the retained messages, so it goes
// by the counts in each health: it waits for what is late, and fetches again what a broker dropped.
class SubscriptionSync {
 public:
  struct Handlers {
    std::function<void()> synced;
    std::function<void(const Topic&)> removed;
  };

  SubscriptionSync(Clock& clock, Session& session, const Topics& topics, std::string only_site,
                   std::vector<Topic::Kind> kinds, Handlers handlers);

  // Call it on each connect.
  void start();
  // Takes note of a message, and says whether its payload is to be read.
  bool accept(const Topic& topic, const Message& message);
  void expect(const v1::Health& health);

 private:
  using Names = std::map<Topic::Kind, std::set<std::string>>;

  struct Site {
    std::optional<Encoding> followed;
    std::set<Encoding> with_health;
    // How many of each kind its health tells of.
    std::map<Topic::Kind, size_t> expected;
    // What is retained, as seen on this connection and as left over from the one before.
    Names seen;
    Names unconfirmed;
  };

  struct Fetch {
    Topic filter;
    // Roughly how many retained messages it brings.
    size_t burst = 1;
    bool keep_subscribed = true;
  };

  void note_retained(Topic::Kind kind);
  void follow(const std::string& name, Site& site);
  void fetch_more();
  void await_rest();
  void refetch_or_finish();
  bool complete() const;
  Duration quiet_time_needed() const;
  void plan_refetch(const std::string& name, Site& site);
  void finish_sync();
  void report_removed(const Topic& topic) const;

  Clock& clock_;
  Session& session_;
  const Topics& topics_;
  std::string only_site_;
  std::vector<Topic::Kind> kinds_;
  Handlers handlers_;
  std::map<std::string, Site> sites_;
  std::deque<Fetch> planned_;
  bool sites_known_ = false;
  bool fetching_ = false;
  bool synced_ = false;
  // This broker sends retained messages after it has answered later requests.
  bool broker_is_late_ = false;
  // Of the latest retained message or fetch.
  Instant active_at_;
  bool refetch_may_help_ = false;
  int refetches_left_ = 0;
  Timer await_{clock_};
};

}  // namespace panelfleet::bus
