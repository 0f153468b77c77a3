// What the alerts page asks for and does.
#include "console/api.hpp"
#include "console/responses.hpp"

namespace panelfleet::console {

void Api::add_alert_routes(notify::Service& alerts) {
  routes_.emplace_back("GET", "/api/alerts", Role::viewer, [&alerts](const Call& call) {
    const v1::AlertOverview overview = alerts.overview();
    v1::AlertOverview unchanged;
    unchanged.set_revision(overview.revision());
    const bool known = call.request.parameter("revision") == overview.revision();
    call.reply->send(json_response(known ? unchanged : overview));
  });
  routes_.emplace_back("POST", "/api/notify-test", Role::operator_, [&alerts](const Call& call) {
    alerts.notifier().test(
        [reply = call.reply](const auto& outcomes) { reply->send(json_response(outcomes)); });
  });
  routes_.emplace_back("DELETE", "/api/site", Role::operator_, [&alerts](const Call& call) {
    const auto removed = alerts.notifier().remove_site(std::string(call.request.parameter("site")));
    call.reply->send(removed ? json_response(alerts.overview())
                             : http::refusal(http::Status::bad_request, removed.error()));
  });
}

}  // namespace panelfleet::console
