// The routes behind the editors of schedules and policies. None of them changes anything.

#include "console/api.hpp"
#include "console/forecast.hpp"
#include "console/holiday_import.hpp"
#include "console/preview.hpp"
#include "console/responses.hpp"

namespace panelfleet::console {

void Api::add_editor_routes() {
  add_route("POST", "/api/preview", Role::viewer, &Api::serve_preview);
  add_route("POST", "/api/reach", Role::viewer, &Api::serve_reach);
  add_route("POST", "/api/dry-run", Role::viewer, &Api::serve_dry_run);
  add_route("POST", "/api/holidays", Role::operator_, &Api::serve_holidays);
}

void Api::serve_preview(const Call& call) const {
  const auto schedule = read_body<v1::Schedule>(call.request, *call.reply);
  if (!schedule) return;
  call.reply->send(message_or(http::Status::bad_request, preview(*schedule, clock_.wall())));
}

void Api::serve_reach(const Call& call) const {
  const auto edit = read_body<v1::SiteEdit>(call.request, *call.reply);
  if (edit) call.reply->send(json_response(reach(*edit, fleet_)));
}

void Api::serve_dry_run(const Call& call) const {
  const auto edit = read_body<v1::SiteEdit>(call.request, *call.reply);
  if (!edit) return;
  if (edit->sites().empty()) {
    call.reply->send(http::refusal(http::Status::bad_request, "`sites` names no site."));
    return;
  }
  fetch_forecast(ask_, fleet_, *edit, [reply = call.reply](const v1::Forecast& forecast) {
    reply->send(json_response(forecast));
  });
}

void Api::serve_holidays(const Call& call) {
  auto upload = read_body<v1::HolidayUpload>(call.request, *call.reply);
  if (!upload) return;
  answer_upload(call, [upload = std::move(*upload), now = clock_.wall()] {
    return message_or(http::Status::bad_request, import_holidays(upload, now));
  });
}

}  // namespace panelfleet::console
