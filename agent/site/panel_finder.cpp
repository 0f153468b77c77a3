#include "site/panel_finder.hpp"

#include <set>

#include "core/text.hpp"
#include "probe/open_connections.hpp"
#include "site/serial_ports.hpp"

namespace panelfleet::site {
namespace {

constexpr size_t max_searched_hosts = 1024;
constexpr size_t max_waiting_searches = 64;
constexpr size_t max_searched_at_once = 64;
constexpr Duration max_search_time = 2min;

// A line of the site, and the IP address that it last reached.
struct ListedLine {
  std::string address;
  std::string peer;
};

// The names under which two addresses can be seen to be one line, given the host's other names.
std::vector<std::string> line_names(const Address& address, std::vector<std::string> hosts) {
  std::error_code ignored;
  if (address.kind == Address::Kind::serial) {
    return {std::filesystem::weakly_canonical(address.path, ignored)};
  }
  hosts.push_back(address.endpoint.host);
  for (std::string& host : hosts)
    host = to_string(Endpoint{.host = host, .port = address.endpoint.port});
  return hosts;
}

// For each address, that of the listed line which it leads to, or else empty. It blocks.
Expected<std::vector<std::string>> match_lines(const std::vector<Address>& addresses,
                                               const std::vector<ListedLine>& lines,
                                               Duration time_limit) {
  const auto give_up = std::chrono::steady_clock::now() + time_limit;
  std::map<std::string, std::string> listed;
  for (const ListedLine& line : lines) {
    for (const std::string& name : line_names(*parse_address(line.address, 0), {line.peer})) {
      listed.emplace(name, line.address);
    }
  }
  std::vector<std::string> matches;
  for (const Address& address : addresses) {
    if (std::chrono::steady_clock::now() > give_up) {
      return fail("the name server is too slow; give IP addresses");
    }
    std::string& match = matches.emplace_back();
    for (const std::string& name :
         line_names(address, probe::ip_addresses_of(address.endpoint.host))) {
      if (const auto found = listed.find(name); found != listed.end()) match = found->second;
    }
    if (const auto allowed = check_serial_path(address); !allowed && match.empty()) {
      return std::unexpected(allowed.error());
    }
  }
  return matches;
}

v1::Result search_result(v1::Result::Outcome outcome, std::string detail) {
  return panel::failed_result({.outcome = outcome, .detail = std::move(detail)});
}

}  // namespace

PanelFinder::PanelFinder(Loop& loop, const profiles::Catalog& catalog, const Fleet& fleet,
                         Duration reply_timeout)
    : loop_(loop),
      catalog_(catalog),
      fleet_(fleet),
      reply_timeout_(reply_timeout),
      finish_timer_(loop),
      background_(loop) {}

void PanelFinder::find(const v1::Command::Search& search, Done done) {
  Expected<Job> job = prepare(search);
  if (!job) {
    done(search_result(v1::Result::INVALID, job.error()));
  } else if (jobs_.size() >= max_waiting_searches) {
    done(search_result(v1::Result::BUSY,
                       fmt::format("the limit of {} waiting searches is reached; wait for their "
                                   "results",
                                   max_waiting_searches)));
  } else {
    job->done = std::move(done);
    jobs_.push_back(std::move(*job));
    if (jobs_.size() == 1) start_next();
  }
}

Expected<PanelFinder::Job> PanelFinder::prepare(const v1::Command::Search& search) const {
  probe::Profiles candidates = catalog_.all();
  if (!search.profile().empty()) candidates = {catalog_.find(search.profile())};
  if (candidates.front() == nullptr) {
    return fail("{} is not a profile or a known model; leave it out to try them all",
                quote(search.profile()));
  }
  Job job{.options = {.baud = search.baud(),
                      .reply_timeout = reply_timeout_,
                      .max_lines = max_searched_at_once}};
  if (search.has_monitor_id()) {
    if (search.monitor_id() > UINT8_MAX) return fail("monitor_id is too high; the limit is 255");
    job.options.monitor_ids = {static_cast<uint8_t>(search.monitor_id())};
  }

  std::set<std::string> hosts;
  std::set<std::string> lines;
  for (const std::string& text : search.addresses()) {
    auto targets = probe::parse_search_targets(text, candidates);
    if (!targets) return std::unexpected(targets.error());
    for (probe::SearchTarget& target : *targets) {
      hosts.insert(target.address.endpoint.host + target.address.path);
      if (lines.insert(to_string(target.address)).second) job.targets.push_back(std::move(target));
    }
    if (hosts.size() > max_searched_hosts ||
        std::cmp_greater(search.addresses_size(), max_searched_hosts)) {
      return fail("the limit is {} addresses a search; split the range", max_searched_hosts);
    }
  }
  if (hosts.empty()) return fail("find_panels has no addresses; give one such as 192.0.2.0/24");
  job.explains = search.addresses_size() == 1 && hosts.size() == 1;
  return job;
}

void PanelFinder::start_next() {
  std::vector<Address> addresses;
  for (const probe::SearchTarget& target : jobs_.front().targets) {
    addresses.push_back(target.address);
  }
  std::vector<ListedLine> lines;
  for (const auto& [id, panel] : fleet_.panels()) {
    lines.push_back({.address = panel.info().address(), .peer = panel.line().peer()});
  }
  background_.run([addresses, lines] { return match_lines(addresses, lines, 20s); },
                  [this](const Expected<ListedAs>& listed_as) {
                    listed_as ? search(*listed_as) : finish(v1::Result::INVALID, listed_as.error());
                  });
}

void PanelFinder::search(const ListedAs& listed_as) {
  Job& job = jobs_.front();
  std::vector<probe::SearchTarget> unlisted;
  for (size_t i = 0; i < listed_as.size(); ++i) {
    if (listed_as[i].empty()) unlisted.push_back(job.targets[i]);
  }
  for (const std::string& address : std::set(listed_as.begin(), listed_as.end())) {
    if (!address.empty()) report_listed(address);
  }

  finish_timer_.after(max_search_time, [this] {
    finish(v1::Result::EXPIRED,
           fmt::format("the search was ended after {}, with what it had found; search fewer "
                       "addresses at a time, or name the profile",
                       format_duration(max_search_time)));
  });
  job.search = std::make_unique<probe::Search>(
      loop_, std::move(unlisted), job.options,
      probe::SearchCallbacks{.on_asking = [](const Address&, uint8_t) {},
                             .on_done = std::bind_front(&PanelFinder::report, this)});
  // The search must have returned before it is destroyed.
  job.search->start([this] { finish_timer_.after(0s, [this] { finish(v1::Result::OK); }); });
}

void PanelFinder::report_listed(const std::string& address) {
  Job& job = jobs_.front();
  const std::vector<uint8_t>& wanted = job.options.monitor_ids;
  std::string reason =
      fmt::format("{} is in use by this site, so it was not searched for further panels", address);
  for (const auto& [id, panel] : fleet_.panels()) {
    if (panel.info().address() != address) continue;
    if (!wanted.empty() && wanted.front() != panel.info().monitor_id()) continue;
    if (panel.link() != v1::PanelState::ONLINE) {
      reason = fmt::format("{} is listed at {}, and does not answer now", id, address);
      continue;
    }
    const v1::PanelState state = panel.state();
    v1::Result::Found& found = *job.result.add_found();
    *found.mutable_row() = panel.info();
    found.set_model(state.model());
    found.set_serial_number(state.serial_number());
  }
  if (job.explains) job.result.set_detail(reason);
}

void PanelFinder::report(const probe::LineReport& line) {
  Job& job = jobs_.front();
  for (const probe::Finding& finding : line.findings) {
    v1::Result::Found& found = *job.result.add_found();
    v1::Panel& row = *found.mutable_row();
    row.set_profile(finding.fits.front()->name());
    row.set_address(to_string(line.address));
    row.set_monitor_id(finding.monitor_id);
    row.set_baud(job.options.baud);
    found.set_model(finding.model);
    found.set_serial_number(finding.serial_number);
    for (const profiles::Profile* other : std::span(finding.fits).subspan(1)) {
      found.add_other_profiles(other->name());
    }
  }
  if (line.asks_for_pin) {
    // It is a panel, so this is said in a search of many addresses too.
    const std::string earlier = std::exchange(job.explains, false) ? "" : job.result.detail();
    job.result.set_detail(fmt::format("{}{}{}: {}", earlier, earlier.empty() ? "" : ". ",
                                      to_string(line.address), line.open_error));
  }
  // A port that is open says more than one that is not.
  if (!job.explains || (!job.result.detail().empty() && !line.open_error.empty())) return;
  job.result.set_detail(fmt::format(
      "{}: {}", to_string(line.address),
      line.open_error.empty() ? "the line opens, but no panel answers on it" : line.open_error));
}

void PanelFinder::finish(v1::Result::Outcome outcome, const std::string& detail) {
  Job job = std::move(jobs_.front());
  jobs_.pop_front();
  job.search.reset();
  job.result.set_outcome(outcome);
  const bool silence_is_moot = job.explains && !job.result.found().empty();
  if (!detail.empty() || silence_is_moot) job.result.set_detail(detail);
  if (!jobs_.empty()) start_next();
  job.done(std::move(job.result));
}

}  // namespace panelfleet::site
