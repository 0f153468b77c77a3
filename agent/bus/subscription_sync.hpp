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

namespace panelfleet::bus {

// A client's subscriptions. It finds the sites by their status and health, follows each in an
// encoding in which its health is retained, and fetches again what a broker dropped from a burst.
class SubscriptionSync {
 public:
  struct Handlers {
    std::function<void()> synced;
    std::function<void(const Topic&)> removed;
  };

  SubscriptionSync(Session& session, const Topics& topics, std::string only_site,
                   std::vector<Topic::Kind> kinds, Handlers handlers);

  // Call it on each connect.
  void start();
  // Takes note of a message, and says whether its payload is to be read.
  bool accept(const Topic& topic, bool empty);
  // From the site's health.
  void set_panel_count(const std::string& site, size_t panels);

 private:
  using Names = std::map<Topic::Kind, std::set<std::string>>;

  struct Site {
    std::optional<Encoding> followed;
    std::set<Encoding> with_health;
    size_t panels = 0;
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

  void follow(const std::string& name, Site& site);
  void fetch_more();
  void plan_refetch(const std::string& name, Site& site);
  void finish_sync();
  void report_removed(const Topic& topic) const;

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
  int refetches_left_ = 0;
};

}  // namespace panelfleet::bus
