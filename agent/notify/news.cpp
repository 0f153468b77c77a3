#include "notify/news.hpp"

#include <algorithm>
#include <set>

#include "core/alert_guide.hpp"

namespace panelfleet::notify {
namespace {

// A clock that was set back must not hold an alert for as long.
bool quiet_for(Duration span, const v1::AlertRecord& alert, WallTime now) {
  return !stands(alert) && abs(now - to_wall_time(alert.quiet_since())) >= span;
}

// What stood when a site went offline may be over, so it waits for the site's return.
bool waits_for_site(const v1::AlertRecord& alert, const AlertTable& table) {
  return stands(alert) && alert.alert() != site_offline_alert &&
         table.is_standing(key_of(alert.site(), "", site_offline_alert));
}

}  // namespace

bool concerns(const RouteOptions& route, const v1::AlertRecord& alert) {
  const auto passes = [](const std::vector<std::string>& filter, const auto& values) {
    return filter.empty() || std::ranges::find_first_of(filter, values) != filter.end();
  };
  if (!passes(route.alerts, std::array{alert.alert()})) return false;
  // Without the broker, no site or tag is watched.
  return alert.alert() == broker_lost_alert ||
         (passes(route.sites, std::array{alert.site()}) && passes(route.tags, alert.tags()));
}

News news_for(const RouteOptions& route, const AlertTable& table, const NotifyOptions& options,
              WallTime now) {
  const v1::NotifyState::Route& before = table.state().routes().at(route.name);
  std::set<std::string> standing(before.standing().begin(), before.standing().end());
  News news;
  for (const auto& [key, alert] : table.state().alerts()) {
    if (alert.muted()) continue;
    const bool over = quiet_for(quiet_needed(alert.raises(), options), alert, now);
    const bool unheard = alert.serial() > before.serial();
    if (standing.contains(key)) {
      if (!over) continue;
      news.cleared.push_back(alert);
      standing.erase(key);
    } else if (concerns(route, alert) && (stands(alert) || unheard) &&
               !waits_for_site(alert, table)) {
      (over ? news.came_and_went : news.raised).push_back(alert);
      if (!over) standing.insert(key);
    }
  }
  for (auto* alerts : {&news.raised, &news.came_and_went, &news.cleared}) {
    std::ranges::sort(*alerts, {}, [](const v1::AlertRecord& alert) {
      return std::tie(alert.site(), alert.panel(), alert.alert(), alert.name());
    });
  }
  news.told.set_serial(table.state().serial());
  news.told.mutable_standing()->Assign(standing.begin(), standing.end());
  return news;
}

std::vector<std::string> spent_alerts(const AlertTable& table, const NotifyOptions& options,
                                      WallTime now) {
  const Duration longest_quiet = quiet_needed(UINT32_MAX, options);
  std::vector<std::string> spent;
  for (const auto& entry : table.state().alerts()) {
    const v1::AlertRecord& alert = entry.second;
    const auto has_more_to_hear = [&](const RouteOptions& route) {
      const v1::NotifyState::Route& told = table.state().routes().at(route.name);
      return std::ranges::count(told.standing(), entry.first) > 0 ||
             (alert.serial() > told.serial() && concerns(route, alert));
    };
    if (quiet_for(longest_quiet, alert, now) &&
        std::ranges::none_of(options.routes, has_more_to_hear)) {
      spent.push_back(entry.first);
    }
  }
  return spent;
}

}  // namespace panelfleet::notify
