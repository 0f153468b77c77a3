#pragma once

#include <functional>
#include <memory>
#include <set>

#include "console/fleet.hpp"
#include "http/message.hpp"

namespace panelfleet::console {

// Sends a user's commands and streams their results back, one a line. Where a site's results
// cannot come, one result with no `panel` stands for them all, so a stream always ends.
class Commands {
 public:
  using Sent = std::function<void(const Expected<>&)>;
  using Send = std::function<void(const std::string& site, const v1::Command&, Sent)>;

  // Longer than a command lives by default, boot wait included.
  static constexpr Duration patience = 5min;

  Commands(Clock& clock, const Fleet& fleet, Send send);

  void run(v1::SiteCommands commands, const std::string& user,
           const std::shared_ptr<http::Responder>& reply);
  void on_result(const v1::Result& result);

 private:
  struct Run {
    std::shared_ptr<http::Responder> reply;
    // The sites that still owe results, and the panels that each has answered for.
    ByName<std::set<std::string>> open;
    Instant heard;
  };

  void give_up(const std::string& id, const std::string& site, v1::Result::Outcome outcome,
               const std::string& detail);
  void watch();

  Clock& clock_;
  const Fleet& fleet_;
  Send send_;
  Timer timer_;
  // By command id.
  ByName<Run> runs_;
};

}  // namespace panelfleet::console
