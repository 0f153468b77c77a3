#pragma once

#include <set>
#include <string>

#include "bus/session.hpp"
#include "bus/site_bus.hpp"
#include "bus/site_topics.hpp"

namespace panelfleet::bus {

// The commands and queries that reach a site. It passes on those that are live and readable, and
// answers the others itself.
class RequestReceiver {
 public:
  RequestReceiver(const SiteTopics& own, Session& session, const SiteBus::Handlers& handlers,
                  SiteBus& replies)
      : own_(own), session_(session), handlers_(handlers), replies_(replies) {}

  // Call it on each connect.
  void subscribe();
  void receive(const Topic& topic, const Message& message);

 private:
  void subscribe(const std::string& site, Topic::Kind kind);
  void receive_command(const Topic& topic, const Message& message);
  void receive_query(const Topic& topic, const Message& message);
  void refuse(const std::string& id, const std::string& detail);
  void warn_of_retained(const std::string& topic);

  const SiteTopics& own_;
  Session& session_;
  const SiteBus::Handlers& handlers_;
  SiteBus& replies_;
  // Until the new subscriptions have caught up, a retain flag means that the broker had stored it.
  bool reading_stored_ = false;
  std::set<std::string> reported_;
};

}  // namespace panelfleet::bus
