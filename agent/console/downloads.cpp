#include "console/downloads.hpp"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <deque>
#include <vector>

#include "core/names.hpp"
#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::console {

// What a request asks for.
struct DownloadOptions {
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
Expected<> narrow(Question& question, const DownloadOptions& options,
                  const http::Request& request) {
  question.set_panel(options.panel);
  question.set_tag(options.tag);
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

Expected<DownloadOptions> read_options(const http::Request& request) {
  DownloadOptions options{.report = fold(request.parameter("report")),
                          .format = fold(request.parameter("format")),
                          .site = fold(request.parameter("site")),
                          .tag = fold_tag(request.parameter("tag")),
                          .panel = fold(request.parameter("panel"))};
  if (options.format.empty()) options.format = "csv";
  if (options.format != "csv" && options.format != "json") return fail("`format` is csv or json.");

  Expected<> narrowed;
  if (options.report == "usage") {
    narrowed = narrow(*options.query.mutable_usage(), options, request);
  } else if (options.report == "history") {
    narrowed = narrow(*options.query.mutable_events(), options, request);
  } else if (options.report != "assets") {
    return fail("`report` is assets, usage or history.");
  }
  if (!narrowed) return std::unexpected(narrowed.error());
  return options;
}

http::Response as_file(const report::Sheet& sheet, const DownloadOptions& options) {
  const bool csv = options.format == "csv";
  // Without a byte-options mark Excel does not read the file as UTF-8.
  return {
      .type = csv ? "text/csv; charset=utf-8" : "application/x-ndjson",
      .body = csv ? "\xEF\xBB\xBF" + to_csv(sheet) : to_json_lines(sheet),
      .headers = {{"Content-Disposition", fmt::format(R"(attachment; filename="panelfleet-{}.{}")",
                                                      options.report, csv ? "csv" : "jsonl")}}};
}

report::Sheet asset_sheet(const client::FleetMirror& fleet, const DownloadOptions& options) {
  std::vector<report::Asset> assets;
  for (const auto& [name, site] : fleet.sites()) {
    if (!options.site.empty() && name != options.site) continue;
    const bool stale = !fleet.check_current(name);
    for (const auto& [id, panel] : site.panels) {
      if (options.covers(panel)) assets.emplace_back(panel, site.state_of(id), stale);
    }
  }
  return report::assets(assets);
}

// A named site is asked in any case, since a removed panel keeps its history.
std::deque<std::string> sites_to_ask(const client::FleetMirror& fleet,
                                     const DownloadOptions& options) {
  if (!options.site.empty()) return {options.site};
  std::deque<std::string> names;
  for (const auto& [name, site] : fleet.sites()) {
    const auto covered = [&](const auto& entry) { return options.covers(entry.second); };
    if (std::ranges::any_of(site.panels, covered)) names.push_back(name);
  }
  return names;
}

}  // namespace

struct Downloads::Download {
  DownloadOptions options;
  std::shared_ptr<http::Responder> reply;
  std::shared_ptr<bool> ticket;
  std::deque<std::string> sites;
  std::vector<std::string> offline;
  client::Pages pages;
};

void Downloads::serve(const http::Request& request, const std::shared_ptr<http::Responder>& reply) {
  const auto options = read_options(request);
  if (!options) {
    reply->send(refusal(Status::bad_request, options.error()));
  } else if (!options->site.empty() && !fleet_.find(options->site)) {
    reply->send(
        refusal(Status::not_found, fmt::format("There is no site {}.", quote(options->site))));
  } else if (options->report == "assets") {
    reply->send(as_file(asset_sheet(fleet_, *options), *options));
  } else if (ticket_.use_count() > max_at_once) {
    reply->send(refusal(Status::service_unavailable, "Other reports are being made. Try again."));
  } else {
    ask_next_site(std::make_shared<Download>(Download{.options = *options,
                                                      .reply = reply,
                                                      .ticket = ticket_,
                                                      .sites = sites_to_ask(fleet_, *options)}));
  }
}

void Downloads::ask_next_site(const std::shared_ptr<Download>& download) {
  Expected<> current;
  for (auto& sites = download->sites; !sites.empty(); sites.pop_front()) {
    current = fleet_.check_current(sites.front());
    if (current) {
      client::fetch_pages(ask_, sites.front(), download->options.query, max_rows + 1,
                          std::bind_front(&Downloads::add_pages, this, download),
                          std::move(download->pages));
      return;
    }
    download->offline.push_back(sites.front());
  }
  if (download->pages.empty() && !current) {
    download->reply->send(refusal(Status::bad_gateway, "No report: " + current.error()));
    return;
  }
  const DownloadOptions& options = download->options;
  const auto& pages = download->pages;
  http::Response file =
      as_file(options.query.has_usage() ? report::usage(pages) : report::history(pages), options);
  if (!download->offline.empty()) {
    file.headers["Panelfleet-Missing-Sites"] =
        fmt::format("{}", fmt::join(download->offline, ", "));
  }
  download->reply->send(std::move(file));
}

void Downloads::add_pages(const std::shared_ptr<Download>& download,
                          Expected<client::Pages> pages) {
  http::Responder& reply = *download->reply;
  if (!pages) {
    reply.send(refusal(Status::bad_gateway, fmt::format("No report from site {}: {}",
                                                        download->sites.front(), pages.error())));
  } else if (client::row_count(*pages) > max_rows) {
    reply.send(refusal(Status::bad_request,
                       fmt::format("The limit for a download is {} rows. Choose a shorter period "
                                   "or fewer panels, or use the command line.",
                                   max_rows)));
  } else if (reply.open()) {
    download->pages = std::move(*pages);
    download->sites.pop_front();
    ask_next_site(download);
  }
}

}  // namespace panelfleet::console
