#include <set>

#include "config/address_cell.hpp"
#include "core/address.hpp"
#include "core/utf8.hpp"
#include "probe/host_range.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {

void address(std::string_view input) {
  if (!is_utf8(input)) return;  // Files and messages are decoded first.
  if (const auto parsed = parse_address(input, 4660)) {
    require(parse_address(to_string(*parsed), 0) == *parsed,
            "an address reads back, with its port");
  } else {
    require_utf8(parsed.error());
  }
  if (const auto mac = parse_mac(input)) {
    require(parse_mac(to_string(*mac)) == *mac, "a MAC reads back");
  }
  for (const std::optional<uint16_t> port : {std::optional<uint16_t>(), {5000}}) {
    const auto cell = config::read_address_cell(input, port, 4660);
    require_utf8(cell ? cell->address + cell->assumption : cell.error());
    if (!cell || cell->placeholder) continue;
    const auto again = config::read_address_cell(cell->address, std::nullopt, 1);
    require(again && again->address == cell->address && !again->placeholder,
            "a cell that is written back means the same");
  }
}

void hosts(std::string_view input) {
  if (!is_utf8(input)) return;
  const auto found = probe::hosts_in(input);
  if (!found) {
    require_utf8(found.error());
    return;
  }
  require(!found->empty() && found->size() <= probe::max_hosts_in_range, "a range is bounded");
  require(std::set(found->begin(), found->end()).size() == found->size(), "no host is there twice");
  for (const std::string& host : {found->front(), found->back()}) {
    const bool is_address = parse_endpoint(host, 1).has_value();
    require(!is_address || probe::hosts_in(host) == std::vector{host}, "a host is no range");
  }
}

}  // namespace panelfleet::fuzz
