#include "notify/route.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/log.hpp"
#include "notify/formats.hpp"
#include "notify/wording.hpp"

namespace panelfleet::notify {
namespace {

constexpr int max_deliveries = 200;

std::string filter_in_words(const RouteOptions& route) {
  std::vector<std::string> parts;
  const auto add = [&](std::string_view noun, const std::vector<std::string>& names) {
    if (!names.empty()) parts.push_back(fmt::format("{}: {}", noun, fmt::join(names, ", ")));
  };
  add("sites", route.sites);
  add("tags", route.tags);
  add("alerts", route.alerts);
  return fmt::to_string(fmt::join(parts, "; "));
}

}  // namespace

Route::Route(Context context, const RouteOptions& route)
    : context_(std::move(context)), route_(route), timer_(context_.clock) {
  // A new route hears what stands, and nothing of what is over.
  const v1::NotifyState& state = context_.table.state();
  if (state.routes().contains(route.name)) return;
  (*context_.table.edit().mutable_routes())[route.name].set_serial(state.serial());
}

void Route::review() {
  if (sending_ || timer_.pending() || news().size() == 0) return;
  timer_.after(context_.options.gather, [this] { send_news(); });
}

v1::AlertOverview::Route Route::overview() const {
  v1::AlertOverview::Route overview;
  overview.set_name(route_.name);
  overview.set_to(receiver_of(route_));
  overview.set_filter(filter_in_words(route_));
  overview.set_fault(fault_);
  overview.set_waiting(static_cast<uint32_t>(news().size()));
  return overview;
}

void Route::test(std::function<void(const v1::Delivery&)> done) {
  context_.send(to_request({}, route_, context_.options, context_.clock.wall()),
                [this, done = std::move(done)](const Outcome& outcome) {
                  // Whoever has mended the receiver should not have to wait for the next attempt.
                  if (outcome.sent && !fault_.empty() && timer_.pending()) {
                    timer_.after(0s, [this] { send_news(); });
                  }
                  done(log_delivery({}, outcome));
                });
}

News Route::news() const {
  return news_for(route_, context_.table, context_.options, context_.clock.wall());
}

// Each attempt takes the news afresh, so nothing outdated or since silenced goes out.
void Route::send_news() {
  News latest = news();
  if (latest.size() == 0) return;
  sending_ = true;
  TransferRequest request = to_request(latest, route_, context_.options, context_.clock.wall());
  context_.send(std::move(request), [this, sent = std::move(latest)](const Outcome& outcome) {
    on_outcome(sent, outcome);
  });
}

void Route::on_outcome(const News& news, const Outcome& outcome) {
  sending_ = false;
  if (!outcome.fault.empty() && outcome.fault != fault_) {
    log::warning("route {}: {}{}", route_.name, outcome.fault,
                 outcome.sent ? "" : "; trying again");
  }
  log_delivery(news, outcome);
  if (!outcome.sent) {
    timer_.after(retry_.next(), [this] { send_news(); });
    return;
  }
  log::info("route {} was told: {}", route_.name, title_of(news));
  retry_.reset();
  context_.table.edit().mutable_routes()->at(route_.name) = news.told;
  context_.on_told();
}

v1::Delivery Route::log_delivery(const News& news, const Outcome& outcome) {
  fault_ = outcome.fault;
  v1::Delivery delivery;
  delivery.set_route(route_.name);
  *delivery.mutable_at() = to_timestamp(context_.clock.wall());
  delivery.set_text(title_of(news));
  delivery.set_sent(outcome.sent);
  delivery.set_fault(outcome.fault);
  delivery.set_to(receiver_of(route_));
  delivery.set_attempts(1);

  // An hour of the same failure is one entry, which leaves room for the others.
  auto& deliveries = *context_.table.edit().mutable_deliveries();
  const auto last =
      std::ranges::find(deliveries.rbegin(), deliveries.rend(), route_.name, &v1::Delivery::route);
  if (last != deliveries.rend() && !outcome.sent && !last->sent() &&
      last->fault() == outcome.fault && last->text() == delivery.text()) {
    delivery.set_attempts(last->attempts() + 1);
    deliveries.erase(std::prev(last.base()));
  }
  *deliveries.Add() = delivery;
  if (deliveries.size() > max_deliveries) deliveries.erase(deliveries.begin());
  return delivery;
}

void test_each(std::list<Route>& routes, const OnTested& done) {
  const auto all = std::make_shared<v1::TestDeliveries>();
  const auto left = std::make_shared<size_t>(routes.size());
  if (routes.empty()) done(*all);
  for (Route& route : routes) {
    route.test([all, left, done, place = all->add_deliveries()](const v1::Delivery& delivery) {
      *place = delivery;
      if (--*left == 0) done(*all);
    });
  }
}

}  // namespace panelfleet::notify
