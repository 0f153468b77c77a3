#pragma once

#include <functional>
#include <memory>

#include "console/report_request.hpp"

namespace panelfleet::console {

// Serves what the sites' records tell: the on-air report, pages of history, and files.
class ReportRoutes {
 public:
  using Reply = std::shared_ptr<http::Responder>;

  static constexpr int max_rows = 50'000;
  static constexpr int max_at_once = 4;
  static constexpr int history_page_size = 100;

  ReportRoutes(const Clock& clock, const client::FleetMirror& fleet, client::Ask ask)
      : clock_(clock), fleet_(fleet), ask_(std::move(ask)) {}

  void serve_report(const http::Request& request, const Reply& reply);
  void serve_history(const http::Request& request, const Reply& reply);
  void serve_download(const http::Request& request, const Reply& reply);

 private:
  // Refuses the request if it is faulty.
  std::optional<ReportRequest> read(ReportKind kind, const http::Request& request,
                                    const Reply& reply) const;
  // Replies with what `respond` makes of the records, unless none can be had.
  void gather(const client::GatherRequest& request, const Reply& reply,
              std::function<http::Response(const report::Records&)> respond);

  const Clock& clock_;
  const client::FleetMirror& fleet_;
  client::Ask ask_;
  // Each request that waits for sites holds a copy, which counts them.
  std::shared_ptr<bool> ticket_ = std::make_shared<bool>();
};

}  // namespace panelfleet::console
