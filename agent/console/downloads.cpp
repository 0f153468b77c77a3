#include "console/downloads.hpp"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <deque>
#include <vector>

#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::console {

// What a request asks for.
struct DownloadOrder {
  std::string report;
  std::string format;
  std::string site;
  std::string tag;
  std::string panel;
  v1::Query query;

  bool covers(const v1::Panel& candidate) const {
    return (panel.empty() || candidate.id() == panel) &&
           (tag.empty() || std::ranges::count(candidate.tags(), tag) > 0);
  }
};

namespace {

using http::refusal;
using http::Status;

template <class Question>
Expected<> narrow(Question& question, const DownloadOrder& order, const http::Request& request) {
  question.set_panel(order.panel);
  question.set_tag(order.tag);
  for (const std::string_view name : {"from", "to"}) {
    const std::string text(request.parameter(name));
    if (text.empty()) continue;
    auto* time = name == "from" ? question.mutable_from() : question.mutable_to();
    if (!google::protobuf::util::TimeUtil::FromString(text, time)) {
      return fail("`{}` is {}; write it like 2027-01-04T00:00:00Z.", name, quote(text));
    }
  }
  return {};
}

Expected<DownloadOrder> read_order(const http::Request& request) {
  DownloadOrder order{.report = fold(request.parameter("report")),
                      .format = fold(request.parameter("format")),
                      .site = fold(request.parameter("site")),
                      .tag = fold(request.parameter("tag")),
                      .panel = fold(request.parameter("panel"))};
  if (order.format.empty()) order.format = "csv";
  if (order.format != "csv" && order.format != "json") return fail("`format` is csv or json.");

  Expected<> narrowed;
  if (order.report == "usage") {
    narrowed = narrow(*order.query.mutable_usage(), order, request);
  } else if (order.report == "history") {
    narrowed = narrow(*order.query.mutable_events(), order, request);
  } else if (order.report != "assets") {
    return fail("`report` is assets, usage or history.");
  }
  if (!narrowed) return std::unexpected(narrowed.error());
  return order;
}

http::Response as_file(const report::Sheet& sheet, const DownloadOrder& order) {
  const bool csv = order.format == "csv";
  // Without a byte-order mark Excel does not read the file as UTF-8.
  return {
      .type = csv ? "text/csv; charset=utf-8" : "application/x-ndjson",
      .body = csv ? "\xEF\xBB\xBF" + to_csv(sheet) : to_json_lines(sheet),
      .headers = {{"Content-Disposition", fmt::format(R"(attachment; filename="panelfleet-{}.{}")",
                                                      order.report, csv ? "csv" : "jsonl")}}};
}

report::Sheet asset_sheet(const Fleet& fleet, const DownloadOrder& order) {
  std::vector<report::Asset> assets;
  for (const auto& [name, site] : fleet.sites()) {
    if (!order.site.empty() && name != order.site) continue;
    const bool stale = !fleet.check_reachable(name);
    for (const auto& [id, panel] : site.panels) {
      if (!order.covers(panel)) continue;
      assets.push_back({.panel = panel, .stale = stale});
      if (site.states.contains(id)) assets.back().state = site.states.at(id);
    }
  }
  return report::assets(assets);
}

// A named site is asked in any case, since a removed panel keeps its history.
std::deque<std::string> sites_to_ask(const Fleet& fleet, const DownloadOrder& order) {
  if (!order.site.empty()) return {order.site};
  std::deque<std::string> names;
  for (const auto& [name, site] : fleet.sites()) {
    const auto covered = [&](const auto& entry) { return order.covers(entry.second); };
    if (std::ranges::any_of(site.panels, covered)) names.push_back(name);
  }
  return names;
}

}  // namespace

struct Downloads::Download {
  DownloadOrder order;
  std::shared_ptr<http::Responder> reply;
  std::shared_ptr<bool> ticket;
  std::deque<std::string> sites;
  std::vector<std::string> offline;
  std::vector<v1::Answer> pages;
  int rows = 0;
};

void Downloads::serve(const http::Request& request, const std::shared_ptr<http::Responder>& reply) {
  const auto order = read_order(request);
  if (!order) {
    reply->send(refusal(Status::bad_request, order.error()));
  } else if (!order->site.empty() && !fleet_.find(order->site)) {
    reply->send(
        refusal(Status::not_found, fmt::format("There is no site {}.", quote(order->site))));
  } else if (order->report == "assets") {
    reply->send(as_file(asset_sheet(fleet_, *order), *order));
  } else if (ticket_.use_count() > max_at_once) {
    reply->send(refusal(Status::service_unavailable, "Other reports are being made. Try again."));
  } else {
    ask_next_site(std::make_shared<Download>(Download{.order = *order,
                                                      .reply = reply,
                                                      .ticket = ticket_,
                                                      .sites = sites_to_ask(fleet_, *order)}));
  }
}

void Downloads::ask_next_site(const std::shared_ptr<Download>& download) {
  Expected<> reachable;
  for (auto& sites = download->sites; !sites.empty(); sites.pop_front()) {
    reachable = fleet_.check_reachable(sites.front());
    if (reachable) {
      ask_page(download, download->order.query);
      return;
    }
    download->offline.push_back(sites.front());
  }
  if (download->pages.empty() && !reachable) {
    download->reply->send(refusal(Status::bad_gateway, "No report: " + reachable.error()));
    return;
  }
  const DownloadOrder& order = download->order;
  const auto& pages = download->pages;
  http::Response file =
      as_file(order.query.has_usage() ? report::usage(pages) : report::history(pages), order);
  if (!download->offline.empty()) {
    file.headers["Panelfleet-Missing-Sites"] =
        fmt::format("{}", fmt::join(download->offline, ", "));
  }
  download->reply->send(std::move(file));
}

void Downloads::ask_page(const std::shared_ptr<Download>& download, const v1::Query& query) {
  ask_(download->sites.front(), query, [this, download, query](Expected<v1::Answer> answer) {
    http::Responder& reply = *download->reply;
    if (!reply.open()) return;
    if (!answer) {
      reply.send(refusal(
          Status::bad_gateway,
          fmt::format("No report from site {}: {}", download->sites.front(), answer.error())));
      return;
    }
    download->rows += answer->events_size() + answer->usage_size();
    if (download->rows > max_rows) {
      reply.send(refusal(Status::bad_request,
                         fmt::format("The limit for a download is {} rows. Choose a shorter period "
                                     "or fewer panels, or use the command line.",
                                     max_rows)));
      return;
    }
    const auto next = report::next_page(query, *answer);
    download->pages.push_back(std::move(*answer));
    if (next) {
      ask_page(download, *next);
    } else {
      download->sites.pop_front();
      ask_next_site(download);
    }
  });
}

}  // namespace panelfleet::console
