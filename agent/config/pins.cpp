#include "config/pins.hpp"

#include <ranges>

#include "config/spelling.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

bool is_pin(std::string_view text) {
  return text.size() >= 4 && text.size() <= 8 &&
         text.find_first_not_of("0123456789") == std::string_view::npos;
}

// The port is 0 if the text has none.
Expected<Endpoint> host_and_any_port(std::string_view text) {
  if (auto with_port = parse_endpoint(text, 0)) return with_port;
  auto host = parse_endpoint(text, 1);
  if (host) host->port = 0;
  return host;
}

}  // namespace

Expected<Pins> Pins::parse(std::string_view text) {
  text = without_byte_order_mark(text);
  Pins pins;
  int number = 0;
  for (const auto part : std::views::split(text, '\n')) {
    ++number;
    const std::string_view line(part.begin(), part.end());
    const std::vector<std::string> words = split(line.substr(0, line.find('#')), " \t\r");
    if (words.empty()) continue;
    const auto endpoint = words.size() == 1 ? Endpoint() : host_and_any_port(words.front());
    if (words.size() > 2 || !endpoint || !is_pin(words.back())) {
      return fail(
          "line {} of the PIN file is not an address and a PIN, or a PIN alone; a PIN is 4 to 8 "
          "digits",
          number);
    }
    if (!pins.pins_.try_emplace({endpoint->host, endpoint->port}, words.back()).second) {
      return fail("line {} of the PIN file is for the same panels as an earlier one; keep one",
                  number);
    }
  }
  return pins;
}

std::string Pins::of(const Endpoint& endpoint) const {
  const std::string& host = endpoint.host;
  for (const auto& key : {std::pair(host, endpoint.port), {host, uint16_t{0}}, {}}) {
    if (const auto found = pins_.find(key); found != pins_.end()) return found->second;
  }
  return {};
}

}  // namespace panelfleet::config
