#include "client/command_tracker.hpp"

#include <tuple>
#include <utility>

#include "client/upgrades.hpp"

namespace panelfleet::client {

std::optional<size_t> CommandTracker::OpenRequest::total() const {
  size_t sum = received;
  for (const auto& [name, site] : sites) {
    if (site.total == 0) return std::nullopt;
    sum += site.total - site.panels.size();
  }
  return sum;
}

void CommandTracker::run(TrackedCommand request) {
  const std::string id = request.id;
  auto commands = std::exchange(request.commands, {});
  OpenRequest& open = open_[id] = {.request = std::move(request), .last_result = clock_.now()};
  for (auto& [site, command] : commands) {
    command.set_id(id);
    command.set_user(open.request.user);
    open.sites.try_emplace(site);
  }
  for (const auto& [site, command] : commands) {
    const Sent sent = [this, id, site](const Expected<>& taken) {
      if (!taken) give_up(id, site, v1::Result::UNREACHABLE, taken.error());
    };
    if (const Expected<> current = fleet_.check_current(site); !current) {
      sent(fail("not sent: {}", current.error()));
    } else if (const Expected<> understood = check_understood(fleet_, site, command); !understood) {
      give_up(id, site, v1::Result::UNSUPPORTED, understood.error());
    } else {
      send_(site, command, sent);
    }
  }
  finish_if_complete(id);
  if (!timer_.pending()) timer_.after(1s, [this] { check_open_requests(); });
}

void CommandTracker::on_result(const v1::Result& result) {
  const auto found = open_.find(result.id());
  if (found == open_.end()) return;
  OpenRequest& open = found->second;
  const auto site = open.sites.find(result.site());
  if (site == open.sites.end() || !site->second.panels.insert(result.panel()).second) return;

  ++open.received;
  open.last_result = clock_.now();
  site->second.total = result.total();
  if (site->second.panels.size() >= result.total()) open.sites.erase(site);
  open.request.on_result(result);
  finish_if_complete(result.id());
}

void CommandTracker::give_up(const std::string& id, const std::string& site,
                             v1::Result::Outcome outcome, const std::string& detail) {
  const auto found = open_.find(id);
  if (found == open_.end() || found->second.sites.erase(site) == 0) return;
  v1::Result result;
  result.set_site(site);
  result.set_id(id);
  result.set_outcome(outcome);
  result.set_detail(detail);
  result.set_total(1);
  found->second.request.on_given_up(result);
  finish_if_complete(id);
}

void CommandTracker::finish_if_complete(const std::string& id) {
  const auto found = open_.find(id);
  if (found == open_.end() || !found->second.sites.empty()) return;
  open_.extract(found).mapped().request.on_done();
}

void CommandTracker::check_open_requests() {
  std::vector<std::tuple<std::string, std::string, std::string>> lost;
  for (const auto& [id, open] : open_) {
    const Duration timeout = open.request.timeout;
    for (const auto& [site, results] : open.sites) {
      if (!fleet_.broker_fault().empty()) {
        lost.emplace_back(id, site, fleet_.broker_fault());
      } else if (!fleet_.check_current(site)) {
        lost.emplace_back(id, site, fmt::format("site {} went offline", site));
      } else if (clock_.now() >= open.last_result + timeout) {
        lost.emplace_back(
            id, site, fmt::format("site {} gave no result for {}", site, format_duration(timeout)));
      }
    }
  }
  for (const auto& [id, site, cause] : lost) {
    give_up(id, site, v1::Result::INTERRUPTED, "the outcome is unknown: " + cause);
  }
  for (const auto& [id, open] : open_) open.request.on_waiting(open.received, open.total());
  if (!open_.empty()) timer_.after(1s, [this] { check_open_requests(); });
}

}  // namespace panelfleet::client
