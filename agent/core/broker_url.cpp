#include "core/broker_url.hpp"

#include "core/text.hpp"

namespace panelfleet {

Expected<Broker> parse_broker_url(std::string_view url) {
  // The message must not repeat a password.
  if (url.contains('@')) return fail("a URL cannot hold a login; use username and password_file");
  const size_t colon = url.find("://");
  const std::string scheme = fold(url.substr(0, colon));
  const bool tls = scheme == "mqtts";
  if (colon == std::string_view::npos || (!tls && scheme != "mqtt")) {
    return fail("{} is not a broker's URL; write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS",
                quote(url));
  }
  std::string_view place = trim(url.substr(colon + 3));
  if (place.ends_with('/')) place.remove_suffix(1);
  const auto endpoint = parse_endpoint(place, tls ? 8883 : 1883);
  if (!endpoint) return std::unexpected(endpoint.error());
  return Broker{.endpoint = *endpoint, .tls = tls};
}

std::string to_url(const Broker& broker) {
  return (broker.tls ? "mqtts://" : "mqtt://") + to_string(broker.endpoint);
}

}  // namespace panelfleet
