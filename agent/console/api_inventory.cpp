// The routes behind importing, finding and exporting panels. None of them changes anything.

#include "config/inventory_cells.hpp"
#include "console/api.hpp"
#include "console/inventory_plans.hpp"
#include "console/responses.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::console {
namespace {

// Refuses the request unless the rows of its `site` are known.
std::optional<InventorySnapshot> read_inventory(const client::FleetMirror& fleet,
                                                const http::Request& request,
                                                http::Responder& reply) {
  auto snapshot = snapshot_inventory(fleet, std::string(request.parameter("site")));
  if (snapshot) return std::move(*snapshot);
  reply.send(http::refusal(http::Status::bad_gateway, snapshot.error()));
  return std::nullopt;
}

}  // namespace

void Api::add_inventory_routes() {
  add_route("POST", "/api/inventory/import", Role::operator_, &Api::serve_import);
  add_route("GET", "/api/inventory/export", Role::viewer, &Api::serve_export);
  routes_.emplace_back("GET", "/api/inventory/search", Role::operator_, [](const Call& call) {
    const auto steps = search_steps(call.request.parameter("range"));
    call.reply->send(message_or(http::Status::bad_request, steps));
  });
}

void Api::serve_import(const Call& call) {
  auto upload = read_body<v1::SheetUpload>(call.request, *call.reply);
  auto present = upload ? read_inventory(fleet_, call.request, *call.reply) : std::nullopt;
  if (!present) return;
  answer_upload(
      call, [upload = std::move(*upload), present = std::move(*present), folder = profiles_] {
        const auto catalog = profiles::Catalog::load(folder);
        return catalog ? json_response(preview_import(upload, present, *catalog))
                       : http::refusal(http::Status::service_unavailable, catalog.error());
      });
}

void Api::serve_export(const Call& call) const {
  const auto present = read_inventory(fleet_, call.request, *call.reply);
  if (!present) return;
  // The site is in the mirror, so its name is one that a header can hold.
  const std::string disposition =
      fmt::format(R"(attachment; filename="panels-{}.csv")", call.request.parameter("site"));
  call.reply->send({.type = "text/csv; charset=utf-8",
                    .body = config::export_inventory(present->rows),
                    .headers = {{"Content-Disposition", disposition}}});
}

}  // namespace panelfleet::console
