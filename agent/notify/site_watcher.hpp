#pragma once

#include <set>

#include "client/fleet_mirror.hpp"
#include "client/pages.hpp"
#include "core/backoff.hpp"
#include "notify/alert_table.hpp"

namespace panelfleet::notify {

// Keeps one site's alerts in the table. While the site cannot be heard they stay as they were. When
// it can again, its history says what was missed, and then its states say what stands.
class SiteWatcher {
 public:
  struct Context {
    Clock& clock;
    const NotifyOptions& options;
    const client::FleetMirror& fleet;
    const client::Ask& ask;
    AlertTable& table;
  };

  SiteWatcher(const Context& context, std::string site);

  // The site is heard, and the table is up to date with it.
  bool following() const { return phase_ == Phase::following; }

  // Call it when the site's status, or that of the broker, may have changed.
  void on_status();
  void on_health();
  void on_panel(const std::string& id);
  void on_event(const v1::Event& event);
  // Looks at the inventory, if it has changed.
  void review();
  // Ends the site's alerts, and raises none until its agent is back.
  void remove();

 private:
  enum class Phase { no_broker, offline, catching_up, following };

  const v1::NotifyState::Site& stored() const;
  v1::NotifyState::Site& edit_stored();
  const client::SiteMirror& mirror() const { return *context_.fleet.find(site_); }
  std::vector<std::string> keys(bool of_panels) const;
  v1::AlertRecord site_alert(std::string_view alert) const;
  v1::AlertRecord panel_alert(const std::string& id, std::string_view alert,
                              const v1::PanelState& muting) const;
  v1::PanelState stored_muting(const std::string& id) const;
  void store_muting(const std::string& id, const v1::PanelState& muting);

  void begin_offline(bool saw_it_go);
  void raise_offline(WallTime since);
  void catch_up();
  void ask_history();
  void on_history(const Expected<client::Pages>& pages);
  void replay(const client::Pages& pages);
  void note_missed_outages(const v1::Answer& answer);
  void begin_following();
  void date_alerts(const client::Pages& pages);
  void apply(const v1::Event& event, bool live);
  void read_inventory();

  Context context_;
  std::string site_;
  Phase phase_ = Phase::no_broker;
  // For raising SITE_OFFLINE, or for asking again.
  Timer timer_;
  Backoff retry_{3s, 30s};
  uint64_t last_heard_seq_ = 0;
  int failed_queries_ = 0;
  // Expires with the phase, so that a late answer is dropped.
  std::shared_ptr<bool> asking_;
  // Those that came while catching up.
  std::vector<v1::Event> early_events_;
  bool inventory_changed_ = false;
};

}  // namespace panelfleet::notify
