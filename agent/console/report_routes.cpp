#include "console/report_routes.hpp"

#include <fmt/format.h>

#include <ranges>

#include "console/responses.hpp"
#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::console {
namespace {

using http::refusal;
using http::Status;

struct FileFormat {
  bool csv = true;
  report::DecimalMark mark = report::DecimalMark::point;
};

Expected<FileFormat> read_file_format(const http::Request& request) {
  const std::string format = fold(request.parameter("format"));
  const std::string decimal = fold(request.parameter("decimal"));
  if (!format.empty() && format != "csv" && format != "json")
    return fail("`format` is csv or json.");
  if (!decimal.empty() && decimal != "point" && decimal != "comma") {
    return fail("`decimal` is point or comma.");
  }
  return FileFormat{
      .csv = format != "json",
      .mark = decimal == "comma" ? report::DecimalMark::comma : report::DecimalMark::point};
}

http::Response as_file(const report::Sheet& sheet, FileFormat format, const std::string& stem) {
  // Without a byte-order mark Excel does not read the file as UTF-8.
  return {.type = format.csv ? "text/csv; charset=utf-8" : "application/x-ndjson",
          .body = format.csv ? "\xEF\xBB\xBF" + to_csv(sheet, format.mark) : to_json_lines(sheet),
          .headers = {{"Content-Disposition", fmt::format(R"(attachment; filename="{}.{}")", stem,
                                                          format.csv ? "csv" : "jsonl")}}};
}

report::Sheet asset_sheet(const client::FleetMirror& fleet, const client::PanelChoice& choice) {
  std::vector<report::Asset> assets;
  for (const auto& [name, site] : fleet.sites()) {
    if (!choice.site.empty() && name != choice.site) continue;
    const bool stale = !fleet.check_current(name);
    for (const auto& [id, panel] : site.panels) {
      if (choice.includes(panel)) assets.emplace_back(panel, site.state_of(id), stale);
    }
  }
  return report::assets(assets);
}

report::Sheet sheet_of(const ReportRequest& asked, const report::Records& records) {
  if (asked.kind == ReportKind::usage) return report::usage(records);
  if (asked.kind == ReportKind::history) {
    return report::history(report::events_in_order(records.pages), records);
  }
  return report::on_air_sheet(report::on_air(records, *asked.period, asked.on_air), asked.on_air);
}

http::Response no_report_from(const std::pair<const std::string, std::string>& site_and_cause) {
  const auto& [site, cause] = site_and_cause;
  return refusal(Status::bad_gateway, fmt::format("No report from site {}: {}", site, cause));
}

}  // namespace

void ReportRoutes::serve_report(const http::Request& request, const Reply& reply) {
  const auto asked = read(ReportKind::on_air, request, reply);
  if (!asked) return;
  gather(asked->gather, reply, [asked](const report::Records& records) {
    return json_response(report::on_air(records, *asked->period, asked->on_air));
  });
}

void ReportRoutes::serve_history(const http::Request& request, const Reply& reply) {
  auto asked = read(ReportKind::history, request, reply);
  if (!asked) return;
  const auto cursor = report::parse_cursor(request.parameter("before"));
  if (!cursor) {
    reply->send(refusal(Status::bad_request, cursor.error()));
    return;
  }
  // One more than a page shows whether another follows.
  asked->gather.enough = history_page_size + 1;
  asked->gather.before = *cursor;
  asked->gather.question.mutable_events()->set_limit(asked->gather.enough);
  asked->gather.question.mutable_events()->set_newest_first(true);
  gather(asked->gather, reply, [cursor](const report::Records& records) {
    return json_response(report::history_page(records, *cursor, history_page_size));
  });
}

void ReportRoutes::serve_download(const http::Request& request, const Reply& reply) {
  static const std::map<std::string, ReportKind> kinds{{"assets", ReportKind::assets},
                                                       {"usage", ReportKind::usage},
                                                       {"history", ReportKind::history},
                                                       {"on-air", ReportKind::on_air}};
  const auto kind = kinds.find(fold(request.parameter("report")));
  const auto format = read_file_format(request);
  if (kind == kinds.end() || !format) {
    reply->send(refusal(Status::bad_request,
                        format ? "`report` is on-air, assets, usage or history." : format.error()));
    return;
  }
  auto asked = read(kind->second, request, reply);
  if (!asked) return;
  const std::string stem =
      "panelfleet-" + kind->first + (asked->period ? "-" + asked->period->slug : "");
  if (asked->kind == ReportKind::assets) {
    reply->send(as_file(asset_sheet(fleet_, asked->gather.choice), *format, stem));
    return;
  }
  asked->gather.max_rows = max_rows;
  gather(asked->gather, reply, [asked, format, stem](const report::Records& records) {
    // A file has no place for a note, so only a site that is known to be offline may be left out.
    if (!records.failed.empty()) return no_report_from(*records.failed.begin());
    if (client::row_count(records.pages) > max_rows) {
      return refusal(Status::bad_request,
                     fmt::format("The limit for a download is {} rows. Choose a shorter period or "
                                 "fewer panels, or use the command line.",
                                 max_rows));
    }
    http::Response file = as_file(sheet_of(*asked, records), *format, stem);
    if (!records.offline.empty()) {
      file.headers["Panelfleet-Missing-Sites"] =
          fmt::to_string(fmt::join(std::views::keys(records.offline), ", "));
    }
    return file;
  });
}

std::optional<ReportRequest> ReportRoutes::read(ReportKind kind, const http::Request& request,
                                                const Reply& reply) const {
  auto asked = read_report_request(kind, request, clock_.wall());
  if (!asked) {
    reply->send(refusal(Status::bad_request, asked.error()));
  } else if (const std::string& site = asked->gather.choice.site;
             !site.empty() && !fleet_.find(site)) {
    reply->send(refusal(Status::not_found, fmt::format("There is no site {}.", quote(site))));
  } else {
    return std::move(*asked);
  }
  return std::nullopt;
}

void ReportRoutes::gather(const client::GatherRequest& request, const Reply& reply,
                          std::function<http::Response(const report::Records&)> respond) {
  if (ticket_.use_count() > max_at_once) {
    reply->send(refusal(Status::service_unavailable, "Other reports are being made. Try again."));
    return;
  }
  // A long history is not paged on once the server has given up on the response.
  const client::Ask ask = [this, reply](const auto& site, v1::Query query,
                                        client::Answered answered) {
    reply->open() ? ask_(site, std::move(query), std::move(answered))
                  : answered(fail("nobody waits for the report"));
  };
  client::gather(fleet_, ask, request,
                 [reply, ticket = ticket_, respond = std::move(respond)](const auto& records) {
                   const auto& missing = records.failed.empty() ? records.offline : records.failed;
                   reply->send(records.pages.empty() && !missing.empty()
                                   ? no_report_from(*missing.begin())
                                   : respond(records));
                 });
}

}  // namespace panelfleet::console
