#include "probe/host_range.hpp"

#include <arpa/inet.h>

#include "core/integer.hpp"
#include "core/text.hpp"

namespace panelfleet::probe {
namespace {

struct HostSpan {
  uint32_t first;
  uint32_t last;
};

std::optional<uint32_t> parse_ipv4(std::string_view text) {
  in_addr address{};
  if (inet_pton(AF_INET, std::string(trim(text)).c_str(), &address) != 1) return std::nullopt;
  return ntohl(address.s_addr);
}

Expected<HostSpan> subnet_span(uint32_t member, std::string_view length) {
  constexpr unsigned shortest = 20;
  const auto prefix = number_within(length, shortest, 32);
  if (!prefix) return fail("a subnet must be from /{} to /32", shortest);
  const uint32_t size = 1U << (32 - *prefix);
  const uint32_t network = member & ~(size - 1);
  const uint32_t reserved = size > 2 ? 1 : 0;  // The network's own address, and its broadcast.
  return HostSpan{.first = network + reserved, .last = network + (size - 1 - reserved)};
}

Expected<HostSpan> span_up_to(uint32_t first, std::string_view end) {
  const auto octet = number_within(end, 0, 255);
  const auto last = octet ? std::optional((first & ~0xFFU) | *octet) : parse_ipv4(end);
  if (!last || *last < first) return fail("a range goes upward, as in 192.0.2.10-50");
  if (*last - first >= max_hosts_in_range) {
    return fail("a range has at most {} addresses", max_hosts_in_range);
  }
  return HostSpan{.first = first, .last = *last};
}

}  // namespace

std::optional<unsigned> number_within(std::string_view text, unsigned min, unsigned max) {
  const auto number = parse_integer<unsigned>(trim(text));
  return number && *number >= min && *number <= max ? number : std::nullopt;
}

Expected<std::vector<std::string>> hosts_in(std::string_view text) {
  const size_t mark = text.find_first_of("/-");
  const auto start = parse_ipv4(text.substr(0, mark));
  if (mark == std::string_view::npos || !start) return std::vector{std::string(text)};

  const size_t colon = std::min(text.find(':', mark), text.size());
  const std::string_view extent = text.substr(mark + 1, colon - mark - 1);
  const auto span = text[mark] == '/' ? subnet_span(*start, extent) : span_up_to(*start, extent);
  if (!span) return fail("{}: {}", quote(text), span.error());

  std::vector<std::string> hosts;
  for (uint64_t host = span->first; host <= span->last; ++host) {
    hosts.push_back(fmt::format("{}.{}.{}.{}{}", host >> 24U, (host >> 16U) & 0xFFU,
                                (host >> 8U) & 0xFFU, host & 0xFFU, text.substr(colon)));
  }
  return hosts;
}

}  // namespace panelfleet::probe
