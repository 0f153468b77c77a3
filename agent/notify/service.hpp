#pragma once

#include "notify/notifier.hpp"
#include "notify/sender.hpp"
#include "notify/state_file.hpp"

namespace panelfleet::notify {

// A Notifier with libcurl and its state file.
class Service {
 public:
  Service(Loop& loop, const NotifyOptions& options, client::FleetMirror& fleet, client::Ask ask);
  // Takes two seconds at most, and a last write of the state.
  ~Service();

  Notifier& notifier() { return notifier_; }
  // With the state file's fault, and a `revision`.
  v1::AlertOverview overview() const;

 private:
  void retry_failed_save();

  StateFile file_;
  Sender sender_;
  Notifier notifier_;
  Timer timer_;
};

// Sends a test message down each route, with no broker and no state file. It blocks until all have
// ended.
v1::TestDeliveries test_routes(const NotifyOptions& options);

}  // namespace panelfleet::notify
