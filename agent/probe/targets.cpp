#include "probe/targets.hpp"

#include <arpa/inet.h>

#include <charconv>
#include <map>
#include <ranges>
#include <set>

#include "core/text.hpp"

namespace panelfleet::probe {
namespace {

constexpr unsigned min_prefix_length = 20;

std::optional<unsigned> number_within(std::string_view text, unsigned min, unsigned max) {
  text = trim(text);
  unsigned number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  const bool valid = error == std::errc() && end == text.end() && number >= min && number <= max;
  return valid ? std::optional(number) : std::nullopt;
}

// Each host of a subnet, with the subnet's port if it has one. Anything else stands for itself.
Expected<std::vector<std::string>> subnet_hosts(std::string_view text) {
  const size_t slash = text.find('/');
  in_addr network{};
  if (slash == std::string_view::npos ||
      inet_pton(AF_INET, std::string(text.substr(0, slash)).c_str(), &network) != 1) {
    return std::vector{std::string(text)};
  }
  const size_t colon = std::min(text.find(':', slash), text.size());
  const auto prefix =
      number_within(text.substr(slash + 1, colon - slash - 1), min_prefix_length, 32);
  if (!prefix) return fail("{}: a subnet must be from /{} to /32", quote(text), min_prefix_length);

  const uint32_t size = 1U << (32 - *prefix);
  const uint32_t first = ntohl(network.s_addr) & ~(size - 1);
  const uint32_t reserved = size > 2 ? 1 : 0;  // The network's own address, and its broadcast.
  std::vector<std::string> hosts;
  for (uint32_t i = reserved; i < size - reserved; ++i) {
    const uint32_t host = first + i;
    hosts.push_back(fmt::format("{}.{}.{}.{}{}", host >> 24U, (host >> 16U) & 0xFFU,
                                (host >> 8U) & 0xFFU, host & 0xFFU, text.substr(colon)));
  }
  return hosts;
}

}  // namespace

Expected<std::vector<SearchTarget>> parse_search_targets(std::string_view text,
                                                         const Profiles& profiles) {
  const auto hosts = subnet_hosts(trim(text));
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
    const auto first = number_within(range.substr(0, dash), 1, 255);
    const auto last =
        dash == std::string_view::npos ? first : number_within(range.substr(dash + 1), 1, 255);
    if (!first || !last || *first > *last) {
      return fail("{} is not a list of monitor ids from 1 to 255, such as 1-4,9", quote(text));
    }
    for (unsigned id = *first; id <= *last; ++id) ids.insert(static_cast<uint8_t>(id));
  }
  return std::vector<uint8_t>(ids.begin(), ids.end());
}

}  // namespace panelfleet::probe
