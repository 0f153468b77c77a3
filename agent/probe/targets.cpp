#include "probe/targets.hpp"

#include <map>
#include <ranges>
#include <set>

#include "core/text.hpp"
#include "probe/host_range.hpp"

namespace panelfleet::probe {

Expected<std::vector<SearchTarget>> parse_search_targets(std::string_view text,
                                                         const Profiles& profiles) {
  const auto hosts = hosts_in(trim(text));
  if (!hosts) return std::unexpected(hosts.error());
  std::vector<SearchTarget> targets;
  for (const std::string& host : *hosts) {
    std::map<std::string, SearchTarget> by_address;
    for (const profiles::Profile* profile : profiles) {
      const auto address = parse_address(host, profile->tcp_port());
      if (!address) return std::unexpected(address.error());
      SearchTarget& target = by_address[to_string(*address)];
      target.address = *address;
      target.candidates.push_back(profile);
    }
    for (auto& entry : by_address) targets.push_back(std::move(entry.second));
  }
  return targets;
}

Expected<std::vector<uint8_t>> parse_monitor_ids(std::string_view text) {
  std::set<uint8_t> ids;
  for (const auto part : std::views::split(text, ',')) {
    const std::string_view range(part.begin(), part.end());
    const size_t dash = range.find('-');
    const auto first = number_within(range.substr(0, dash), 0, 255);
    const auto last =
        dash == std::string_view::npos ? first : number_within(range.substr(dash + 1), 0, 255);
    if (!first || !last || *first > *last) {
      return fail("{} is not a list of monitor ids from 0 to 255, such as 1-4,9", quote(text));
    }
    for (unsigned id = *first; id <= *last; ++id) ids.insert(static_cast<uint8_t>(id));
  }
  return std::vector<uint8_t>(ids.begin(), ids.end());
}

}  // namespace panelfleet::probe
