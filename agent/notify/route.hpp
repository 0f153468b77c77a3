#pragma once

#include <list>

#include "core/backoff.hpp"
#include "notify/news.hpp"
#include "notify/transfer_request.hpp"

namespace panelfleet::notify {

// Tells one route its news: gathers it, sends it, and tries again until the receiver takes it.
class Route {
 public:
  struct Context {
    Clock& clock;
    const NotifyOptions& options;
    const Send& send;
    AlertTable& table;
    // A message has been taken, and that should be stored at once.
    std::function<void()> on_told;
  };

  Route(Context context, const RouteOptions& route);

  // Starts to gather if there is news.
  void review();
  // A message is on its way, and what it tells is not yet in the table.
  bool sending() const { return sending_; }
  v1::AlertOverview::Route overview() const;
  // Sends a test message, and logs it like any other.
  void test(std::function<void(const v1::Delivery&)> done);

 private:
  News news() const;
  void send_news();
  void on_outcome(const News& news, const Outcome& outcome);
  v1::Delivery log_delivery(const News& news, const Outcome& outcome);

  Context context_;
  const RouteOptions& route_;
  Timer timer_;
  Backoff retry_{2s, 5min};
  bool sending_ = false;
  std::string fault_;
};

using OnTested = std::function<void(const v1::TestDeliveries&)>;

// Tests all at once. With no route, `done` is called from inside the call.
void test_each(std::list<Route>& routes, const OnTested& done);

}  // namespace panelfleet::notify
