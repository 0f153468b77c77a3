#include "notify/notifier.hpp"

#include <algorithm>
#include <ranges>

#include "core/alert_guide.hpp"
#include "core/log.hpp"

namespace panelfleet::notify {
namespace {

constexpr Duration review_interval = 500ms;
constexpr Duration heartbeat_interval = 1min;

}  // namespace

Notifier::Notifier(Clock& clock, NotifyOptions options, client::FleetMirror& fleet,
                   v1::NotifyState stored, Io io)
    : clock_(clock),
      options_(std::move(options)),
      fleet_(fleet),
      io_(std::move(io)),
      table_(clock, std::move(stored)),
      watcher_(clock, options_, fleet, io_.ask, table_),
      timer_(clock) {
  forget_old_routes();
  const Route::Context context{
      .clock = clock, .options = options_, .send = io_.send, .table = table_, .on_told = [this] {
        save();
      }};
  for (const RouteOptions& route : options_.routes) routes_.emplace_back(context, route);
  timer_.after(review_interval, [this] { review(); });
}

Expected<> Notifier::remove_site(const std::string& site) {
  auto removed = watcher_.remove_site(site);
  save();
  return removed;
}

v1::AlertOverview Notifier::overview() const {
  v1::AlertOverview overview;
  std::map<std::string_view, const v1::AlertRecord*> standing;
  for (const auto& [key, alert] : table_.state().alerts()) {
    if (stands(alert) && watcher_.is_current(alert)) standing.emplace(key, &alert);
  }
  for (const auto& [key, alert] : standing) *overview.add_alerts() = *alert;
  for (const AlertGuide& guide : alert_guides()) {
    v1::AlertOverview::Guide& added = *overview.add_guides();
    added.set_alert(std::string(guide.alert));
    added.set_cause(std::string(guide.cause));
    added.set_remedy(std::string(guide.remedy));
  }
  for (const Route& route : routes_) *overview.add_routes() = route.overview();
  const auto& deliveries = table_.state().deliveries();
  overview.mutable_deliveries()->Add(deliveries.rbegin(), deliveries.rend());
  if (!heartbeat_fault_.empty()) overview.add_faults("the heartbeat fails: " + heartbeat_fault_);
  return overview;
}

void Notifier::save() {
  saved_revision_ = table_.revision();
  io_.save(table_.state());
}

void Notifier::forget_old_routes() {
  std::vector<std::string> old;
  for (const auto& [name, told] : table_.state().routes()) {
    if (std::ranges::count(options_.routes, name, &RouteOptions::name) == 0) old.push_back(name);
  }
  for (const std::string& name : old) table_.edit().mutable_routes()->erase(name);
}

void Notifier::review() {
  timer_.after(review_interval, [this] { review(); });
  watcher_.review();
  for (Route& route : routes_) route.review();
  if (std::ranges::none_of(routes_, &Route::sending)) {
    for (const std::string& key : spent_alerts(table_, options_, clock_.wall())) {
      table_.edit().mutable_alerts()->erase(key);
    }
  }
  if (table_.revision() != saved_revision_) save();
  if (fleet_.broker_fault().empty() && clock_.now() >= next_heartbeat_) send_heartbeat();
}

void Notifier::send_heartbeat() {
  next_heartbeat_ = clock_.now() + heartbeat_interval;
  if (options_.heartbeat_url.empty()) return;
  io_.send({.url = options_.heartbeat_url}, [this](const Outcome& outcome) {
    if (std::exchange(heartbeat_fault_, outcome.fault) != outcome.fault && !outcome.sent) {
      log::warning("the heartbeat fails: {}", outcome.fault);
    }
  });
}

}  // namespace panelfleet::notify
