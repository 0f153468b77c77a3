#include "notify/service.hpp"

namespace panelfleet::notify {

Service::Service(Loop& loop, const NotifyOptions& options, client::FleetMirror& fleet,
                 client::Ask ask)
    : file_(options.state_file),
      sender_(loop),
      notifier_(loop, options, fleet, file_.load(),
                {.ask = std::move(ask),
                 .send = sender_.as_send(),
                 .save = [this](const v1::NotifyState& state) { file_.save(state); }}),
      timer_(loop) {
  retry_failed_save();
}

Service::~Service() {
  sender_.finish();
  notifier_.save();
}

v1::AlertOverview Service::overview() const {
  v1::AlertOverview overview = notifier_.overview();
  if (std::string fault = file_.fault(); !fault.empty()) overview.add_faults(std::move(fault));
  overview.set_revision(
      fmt::format("{:x}", std::hash<std::string>()(overview.SerializeAsString())));
  return overview;
}

void Service::retry_failed_save() {
  if (!file_.fault().empty()) notifier_.save();
  timer_.after(10s, [this] { retry_failed_save(); });
}

v1::TestDeliveries test_routes(const NotifyOptions& options) {
  if (options.routes.empty()) return {};
  Loop loop;
  Sender sender(loop);
  AlertTable table(loop, {});
  const Send send = sender.as_send();
  std::list<Route> routes;
  const Route::Context context{.clock = loop, .options = options, .send = send, .table = table};
  for (const RouteOptions& route : options.routes) routes.emplace_back(context, route);

  v1::TestDeliveries outcomes;
  test_each(routes, [&](const v1::TestDeliveries& all) {
    outcomes = all;
    loop.stop();
  });
  loop.run();
  return outcomes;
}

}  // namespace panelfleet::notify
