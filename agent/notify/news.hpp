#pragma once

#include <vector>

#include "notify/alert_table.hpp"

// A route's next message is the difference between the table and what the route was last told. So a
// restart, or a receiver that fails, needs no queue and no case of its own.
namespace panelfleet::notify {

struct News {
  // Each is in the order of site, panel and alert.
  std::vector<v1::AlertRecord> raised;
  std::vector<v1::AlertRecord> came_and_went;
  std::vector<v1::AlertRecord> cleared;
  // What the route knows once it has this message.
  v1::NotifyState::Route told;

  size_t size() const { return raised.size() + came_and_went.size() + cleared.size(); }
};

// Whether the route's filters let it through.
bool concerns(const RouteOptions& route, const v1::AlertRecord& alert);

News news_for(const RouteOptions& route, const AlertTable& table, const NotifyOptions& options,
              WallTime now);

// The keys of the alerts that ended long ago, and of which no route has anything more to hear.
std::vector<std::string> spent_alerts(const AlertTable& table, const NotifyOptions& options,
                                      WallTime now);

}  // namespace panelfleet::notify
