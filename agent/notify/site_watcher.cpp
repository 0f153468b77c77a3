#include "notify/site_watcher.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "client/health_faults.hpp"
#include "core/alert_guide.hpp"
#include "core/log.hpp"
#include "notify/muting.hpp"

namespace panelfleet::notify {
namespace {

constexpr int max_replayed_events = 20'000;
constexpr int max_failed_queries = 3;
// An agent that is killed may not have recorded its last minutes as observed.
constexpr Duration unobserved_margin = 5min;

const std::vector<std::string>& panel_alert_names() {
  static const auto names = [] {
    std::vector<std::string> found;
    for (int kind = 1; kind <= v1::PanelState::Alert_MAX; ++kind) {
      if (v1::PanelState::Alert_IsValid(kind)) found.push_back(v1::PanelState::Alert_Name(kind));
    }
    return found;
  }();
  return names;
}

// The names of the events that bear on alerts.
const std::vector<std::string>& watched_event_names() {
  static const auto names = [] {
    std::vector<std::string> found = panel_alert_names();
    found.insert(found.end(), {"maintenance", "silence", "release"});
    return found;
  }();
  return names;
}

bool has_alert(const v1::PanelState& state, std::string_view alert) {
  // Agents of release 0.1.0 have the flag and not the alert.
  if (state.wake_failed() && alert == "CANNOT_WAKE") return true;
  return std::ranges::any_of(state.alerts(),
                             [&](int kind) { return v1::PanelState::Alert_Name(kind) == alert; });
}

// Most machines wait for their clock for a moment after they boot.
bool is_clock_wait_after_boot(const client::HealthFault& fault, const v1::Health& health) {
  return fault.kind == client::clock_fault && health.has_published_at() &&
         to_wall_time(health.published_at()) - to_wall_time(health.started_at()) < 1min;
}

void date_alert(v1::AlertRecord& alert, const v1::Event& raised) {
  *alert.mutable_raised_at() = raised.at();
  alert.set_detail(raised.detail());
  alert.clear_undated();
}

std::string list_screens(const client::ByName<v1::Panel>& panels) {
  constexpr size_t most = 20;
  std::vector<std::string> names;
  for (const auto& [id, panel] : panels | std::views::take(most)) {
    names.push_back(panel.name().empty() ? id : panel.name());
  }
  if (panels.size() > most) names.push_back(fmt::format("and {} more", panels.size() - most));
  return fmt::to_string(fmt::join(names, ", "));
}

}  // namespace

SiteWatcher::SiteWatcher(const Context& context, std::string site)
    : context_(context), site_(std::move(site)), timer_(context.clock) {
  if (!context_.table.state().sites().contains(site_)) edit_stored();
}

void SiteWatcher::on_status() {
  const Phase before = phase_;
  if (context_.fleet.check_current(site_)) {
    if (before != Phase::catching_up && before != Phase::following) catch_up();
    return;
  }
  phase_ = context_.fleet.broker_fault().empty() ? Phase::offline : Phase::no_broker;
  if (phase_ == before) return;
  timer_.cancel();
  asking_.reset();
  early_events_.clear();
  if (phase_ == Phase::offline) begin_offline(before != Phase::no_broker);
}

void SiteWatcher::on_health() {
  if (!following() || !mirror().health) return;
  const v1::Health& health = *mirror().health;
  if (health.started_at().seconds() != stored().started_at().seconds()) {
    *edit_stored().mutable_started_at() = health.started_at();
  }
  std::set<std::string> standing;
  for (const client::HealthFault& fault : client::faults_in(health)) {
    v1::AlertRecord alert = site_alert(fault.kind.alert);
    alert.set_name(fault.name);
    alert.set_detail(fault.text);
    standing.insert(key_of(alert));
    if (!is_clock_wait_after_boot(fault, health)) context_.table.raise(std::move(alert));
  }
  for (const std::string& key : keys(false)) {
    if (!standing.contains(key)) context_.table.clear(key);
  }
  inventory_changed_ = true;
}

// A state that is missing says nothing: the broker may have lost it.
void SiteWatcher::on_panel(const std::string& id) {
  if (!following()) return;
  inventory_changed_ = true;
  if (!mirror().states.contains(id)) return;
  const v1::PanelState& state = mirror().state_of(id);
  const v1::PanelState muting = muting_of(state);
  store_muting(id, muting);
  for (const std::string& name : panel_alert_names()) {
    const std::string key = key_of(site_, id, name);
    const bool raised = has_alert(state, name);
    if (!raised && context_.table.find(key) == nullptr) continue;
    v1::AlertRecord alert = panel_alert(id, name, muting);
    alert.set_undated(true);
    if (raised) {
      context_.table.raise(std::move(alert));
    } else {
      context_.table.clear(key);
      context_.table.describe(key, alert);
    }
  }
}

void SiteWatcher::on_event(const v1::Event& event) {
  if (event.epoch() == stored().epoch()) {
    // Those in between were dropped by the broker, or refused. They would come too late to count.
    const uint64_t before = std::exchange(last_heard_seq_, event.seq());
    if (following() && event.seq() > std::max(before, stored().seq()) + 1) catch_up();
  }
  if (std::ranges::count(watched_event_names(), event.name()) == 0) return;
  if (phase_ == Phase::catching_up) early_events_.push_back(event);
  if (following()) apply(event, true);
}

void SiteWatcher::review() {
  if (following() && std::exchange(inventory_changed_, false)) read_inventory();
}

void SiteWatcher::remove() {
  timer_.cancel();
  for (const bool of_panels : {true, false}) {
    for (const std::string& key : keys(of_panels)) context_.table.remove(key);
  }
  edit_stored().Clear();
  edit_stored().set_removed(true);
}

const v1::NotifyState::Site& SiteWatcher::stored() const {
  return context_.table.state().sites().at(site_);
}

v1::NotifyState::Site& SiteWatcher::edit_stored() {
  return (*context_.table.edit().mutable_sites())[site_];
}

std::vector<std::string> SiteWatcher::keys(bool of_panels) const {
  std::vector<std::string> found;
  for (const auto& [key, alert] : context_.table.state().alerts()) {
    if (alert.site() == site_ && alert.panel().empty() != of_panels) found.push_back(key);
  }
  return found;
}

v1::AlertRecord SiteWatcher::site_alert(std::string_view alert) const {
  v1::AlertRecord record;
  record.set_site(site_);
  record.set_alert(std::string(alert));
  *record.mutable_tags() = stored().tags();
  return record;
}

v1::AlertRecord SiteWatcher::panel_alert(const std::string& id, std::string_view alert,
                                         const v1::PanelState& muting) const {
  v1::AlertRecord record;
  record.set_site(site_);
  record.set_panel(id);
  record.set_alert(std::string(alert));
  record.set_muted(is_muted(muting, alert));
  if (const auto info = mirror().panels.find(id); info != mirror().panels.end()) {
    record.set_name(info->second.name());
    *record.mutable_tags() = info->second.tags();
  } else if (const v1::AlertRecord* before = context_.table.find(key_of(record))) {
    record.set_name(before->name());
    *record.mutable_tags() = before->tags();
  }
  return record;
}

v1::PanelState SiteWatcher::stored_muting(const std::string& id) const {
  const auto found = stored().muted().find(id);
  return found == stored().muted().end() ? v1::PanelState() : found->second;
}

void SiteWatcher::store_muting(const std::string& id, const v1::PanelState& muting) {
  if (muting.SerializeAsString() == stored_muting(id).SerializeAsString()) return;
  auto& muted = *edit_stored().mutable_muted();
  muted[id] = muting;
  if (muting.ByteSizeLong() == 0) muted.erase(id);
}

void SiteWatcher::begin_offline(bool saw_it_go) {
  if (stored().removed()) return;
  WallTime since = context_.clock.wall();
  const client::SiteMirror* site = context_.fleet.find(site_);
  if (site != nullptr && (!saw_it_go || site->silent) && site->health &&
      site->health->has_published_at()) {
    since = std::min(since, to_wall_time(site->health->published_at()));
  }
  // The wait starts anew with the broker, since agents too need time to find it again.
  timer_.after(context_.options.site_offline_after, [this, since] { raise_offline(since); });
}

void SiteWatcher::raise_offline(WallTime since) {
  const client::SiteMirror* site = context_.fleet.find(site_);
  if (site != nullptr && stored().screens().empty()) read_inventory();
  v1::AlertRecord alert = site_alert(site_offline_alert);
  *alert.mutable_raised_at() = to_timestamp(since);
  if (!stored().screens().empty()) alert.set_detail("not watched: " + stored().screens());
  context_.table.raise(std::move(alert));
}

void SiteWatcher::catch_up() {
  phase_ = Phase::catching_up;
  asking_ = std::make_shared<bool>();
  failed_queries_ = 0;
  retry_.reset();
  // Not from inside the mirror's call, since the site's topics may not be subscribed to yet.
  timer_.after(0s, [this] { ask_history(); });
}

// The answer also proves that the agent lives, which a retained `online` does not.
void SiteWatcher::ask_history() {
  v1::Query query;
  v1::Query::Events& events = *query.mutable_events();
  events.set_newest_first(true);
  events.mutable_names()->Assign(watched_event_names().begin(), watched_event_names().end());
  const bool known = !stored().epoch().empty();
  if (known) events.set_after_seq(stored().seq());
  if (known && stored().has_started_at()) *events.mutable_from() = stored().started_at();

  // A query is lost without a word if the agent has yet to subscribe, so none is waited out.
  timer_.after(retry_.next(), [this] { ask_history(); });
  client::fetch_pages(context_.ask, site_, query, known ? max_replayed_events : 1,
                      [this, asking = std::weak_ptr(asking_)](const auto& pages) {
                        if (!asking.expired()) on_history(pages);
                      });
}

void SiteWatcher::on_history(const Expected<client::Pages>& pages) {
  if (!pages) {
    if (++failed_queries_ < max_failed_queries) return;
    log::warning("alerts that came and went at {} may be missed: {}", site_, pages.error());
    begin_following();
  } else if (stored().epoch().empty()) {
    // What was over before the console first saw the site is no news.
    begin_following();
    date_alerts(*pages);
  } else if (pages->front().epoch() != stored().epoch()) {
    edit_stored().clear_epoch();
    asking_ = std::make_shared<bool>();
    ask_history();
    return;
  } else {
    replay(*pages);
    begin_following();
  }
  for (const v1::Event& event : std::exchange(early_events_, {})) apply(event, true);
}

void SiteWatcher::replay(const client::Pages& pages) {
  note_missed_outages(pages.front());
  for (const v1::Answer& page : pages | std::views::reverse) {
    for (const v1::Event& event : page.events() | std::views::reverse) apply(event, false);
  }
}

void SiteWatcher::note_missed_outages(const v1::Answer& answer) {
  const std::string key = key_of(site_, "", site_offline_alert);
  if (context_.table.is_standing(key)) return;
  for (const v1::Period& gap : answer.unobserved()) {
    const WallTime from = to_wall_time(gap.from());
    const WallTime to = to_wall_time(gap.to());
    if (to - from < context_.options.site_offline_after + unobserved_margin) continue;
    raise_offline(from);
    context_.table.clear(key, to, std::min(to, context_.clock.wall()));
  }
}

void SiteWatcher::begin_following() {
  phase_ = Phase::following;
  timer_.cancel();
  asking_.reset();
  if (stored().removed()) edit_stored().clear_removed();
  read_inventory();
  context_.table.clear(key_of(site_, "", site_offline_alert));
  on_health();
  for (const auto& [id, state] : mirror().states) on_panel(id);
}

void SiteWatcher::date_alerts(const client::Pages& pages) {
  const v1::Answer& newest = pages.front();
  edit_stored().set_epoch(newest.epoch());
  edit_stored().set_seq(newest.events().empty() ? 0 : newest.events(0).seq());
  std::set<std::string> seen;
  for (const v1::Event& event : newest.events()) {
    const std::string key = key_of(site_, event.panel(), event.name());
    if (!seen.insert(key).second || event.kind() != v1::Event::ALERT_RAISED) continue;
    if (context_.table.is_standing(key)) date_alert(context_.table.edit(key), event);
  }
}

// A state and its event come in either order, and a state that was soon outdated may not come.
void SiteWatcher::apply(const v1::Event& event, bool live) {
  if (event.epoch() == stored().epoch() && event.seq() <= stored().seq()) return;
  edit_stored().set_epoch(event.epoch());
  edit_stored().set_seq(event.seq());
  const std::string& id = event.panel();
  if (event.kind() == v1::Event::COMMAND) {
    if (!live) store_muting(id, muting_after(stored_muting(id), event));
    return;
  }

  const WallTime at = to_wall_time(event.at());
  const WallTime now = context_.clock.wall();
  v1::AlertRecord alert = panel_alert(id, event.name(), muting_at(stored_muting(id), at));
  const std::string key = key_of(alert);
  const v1::AlertRecord* before = context_.table.find(key);
  // An agent that is killed may lose its last events, so a later one is of another occurrence.
  const bool is_later =
      !live && before != nullptr && !stands(*before) && at > to_wall_time(before->cleared_at());
  const bool state_came_first = before != nullptr && before->undated() && !is_later;
  if (event.kind() == v1::Event::ALERT_RAISED) {
    if (!state_came_first) context_.table.raise(std::move(alert));
    date_alert(context_.table.edit(key), event);
  } else if (event.kind() == v1::Event::ALERT_CLEARED && !(live && state_came_first)) {
    context_.table.describe(key, alert);
    context_.table.clear(key, at, live ? now : std::min(at, now));
    if (state_came_first) context_.table.edit(key).clear_undated();
  }
}

// Only a list as long as the agent says it is shows that a panel has left the inventory.
void SiteWatcher::read_inventory() {
  const client::SiteMirror& site = mirror();
  if (!site.health || !site.health->has_panels() || site.panels.size() != site.health->panels()) {
    return;
  }
  std::set<std::string> tags;
  for (const auto& [id, panel] : site.panels) tags.insert(panel.tags().begin(), panel.tags().end());
  if (!std::ranges::equal(tags, stored().tags())) {
    edit_stored().mutable_tags()->Assign(tags.begin(), tags.end());
  }
  if (std::string screens = list_screens(site.panels); screens != stored().screens()) {
    edit_stored().set_screens(std::move(screens));
  }
  for (const std::string& key : keys(true)) {
    const std::string id = context_.table.find(key)->panel();
    if (site.panels.contains(id)) continue;
    context_.table.remove(key);
    store_muting(id, {});
  }
}

}  // namespace panelfleet::notify
