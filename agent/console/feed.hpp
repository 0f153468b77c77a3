#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "console/change_log.hpp"
#include "http/message.hpp"

namespace panelfleet::console {

// Streams the fleet to open pages as server-sent events. A reader gets its next batch only when it
// has taken the last, so a slow one costs one batch of memory and holds up nobody.
class Feed {
 public:
  static constexpr Duration batch_interval = 200ms;
  // Lets the page, and any proxy, tell a quiet fleet from a dead connection.
  static constexpr Duration heartbeat = 10s;
  // Few enough that writing them as JSON does not hold up the loop.
  static constexpr size_t batch_size = 200;

  Feed(Clock& clock, const ChangeLog& log) : clock_(clock), log_(log), timer_(clock) {}

  // The stream ends as soon as `allowed` is false.
  void add(std::shared_ptr<http::Responder> reply, std::function<bool()> allowed);

 private:
  struct FeedReader {
    std::shared_ptr<http::Responder> reply;
    std::function<bool()> allowed;
    ChangeLog::Cursor cursor = 0;
    Instant served;
  };

  void serve_all();
  // Returns whether more waits that the reader looks able to take.
  bool serve(FeedReader& reader);

  Clock& clock_;
  const ChangeLog& log_;
  Timer timer_;
  std::vector<FeedReader> readers_;
};

}  // namespace panelfleet::console
