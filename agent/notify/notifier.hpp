#pragma once

#include "notify/fleet_watcher.hpp"
#include "notify/route.hpp"

namespace panelfleet::notify {

// Watches the fleet and tells each route. It does no I/O of its own.
class Notifier {
 public:
  struct Io {
    client::Ask ask;
    Send send;
    std::function<void(const v1::NotifyState&)> save;
  };

  Notifier(Clock& clock, NotifyOptions options, client::FleetMirror& fleet, v1::NotifyState stored,
           Io io);

  void on_event(const v1::Event& event) { watcher_.on_event(event); }
  Expected<> remove_site(const std::string& site);
  void test(const OnTested& done) { test_each(routes_, done); }
  // Without `revision`.
  v1::AlertOverview overview() const;
  void save();

 private:
  void forget_old_routes();
  void review();
  void send_heartbeat();

  Clock& clock_;
  NotifyOptions options_;
  const client::FleetMirror& fleet_;
  Io io_;
  AlertTable table_;
  FleetWatcher watcher_;
  std::list<Route> routes_;
  uint64_t saved_revision_ = 0;
  Instant next_heartbeat_;
  std::string heartbeat_fault_;
  Timer timer_;
};

}  // namespace panelfleet::notify
