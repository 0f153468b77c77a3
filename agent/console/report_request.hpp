#pragma once

#include <optional>

#include "client/gather.hpp"
#include "http/message.hpp"
#include "report/on_air.hpp"

// What the parameters of `/api/report`, `/api/history` and `/api/download` ask for.
namespace panelfleet::console {

enum class ReportKind { assets, usage, history, on_air };

struct ReportRequest {
  ReportKind kind;
  client::GatherRequest gather;
  // Absent if the request leaves the start open. An on-air report always has one.
  std::optional<report::LocalPeriod> period;
  report::OnAirOptions on_air;
};

Expected<ReportRequest> read_report_request(ReportKind kind, const http::Request& request,
                                            WallTime now);

}  // namespace panelfleet::console
