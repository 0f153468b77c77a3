#pragma once

#include "notify/site_watcher.hpp"

namespace panelfleet::notify {

// Keeps the table of alerts up to date with the broker and with every site that was ever on it.
class FleetWatcher {
 public:
  FleetWatcher(Clock& clock, const NotifyOptions& options, client::FleetMirror& fleet,
               client::Ask ask, AlertTable& table);

  void on_event(const v1::Event& event);
  // Call it every second or so.
  void review();
  // Fails if the site is unknown, or if its agent is running.
  Expected<> remove_site(const std::string& site);
  // False if it concerns a site that cannot be heard, and so may be over.
  bool is_current(const v1::AlertRecord& alert) const;

 private:
  void on_change(const bus::Topic& topic);
  void on_broker();
  SiteWatcher& watcher_of(const std::string& site);

  client::FleetMirror& fleet_;
  client::Ask ask_;
  SiteWatcher::Context context_;
  client::ByName<SiteWatcher> sites_;
  Timer broker_timer_;
  bool broker_lost_ = false;
};

}  // namespace panelfleet::notify
