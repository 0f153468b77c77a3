#include "client/fleet_connection.hpp"

namespace panelfleet::client {

FleetConnection::FleetConnection(Loop& loop, const MqttOptions& mqtt, Options options)
    : options_(std::move(options)),
      fleet_(loop),
      commands_(loop, fleet_, std::bind_front(&bus::FleetClient::send, &bus_)),
      ping_timeout_(loop),
      bus_(loop, mqtt, handlers(), options_.only_site) {}

Ask FleetConnection::asker() {
  return [this](const std::string& site, v1::Query query, Answered answered) {
    const Expected<> current = fleet_.check_current(site);
    current ? bus_.ask(site, std::move(query), std::move(answered), options_.query_timeout)
            : answered(std::unexpected(current.error()));
  };
}

bus::FleetClient::Handlers FleetConnection::handlers() {
  const auto put = [this](auto message) { fleet_.put(std::move(message)); };
  bus::FleetClient::Handlers on{
      .connection = [this](const Expected<>& connected) { on_connection(connected); },
      .synced = [this] { ping_outdated_sites(); },
      .status = [this](const std::string& site, bool online) { fleet_.set_status(site, online); },
      .health = put,
      .removed = [this](const bus::Topic& topic) { fleet_.remove(topic); },
      .event = options_.on_event,
      .result = [this](const v1::Result& result) { commands_.on_result(result); }};
  on.answered = [this](const std::string& site) {
    fleet_.heard_from(site);
    if (pinged_.erase(site) > 0 && pinged_.empty()) finish_sync();
  };
  if (options_.topics.profiles) on.profile = put;
  if (options_.topics.panels) on.panel = put;
  if (options_.topics.states) on.state = put;
  if (options_.topics.schedules) on.schedule = put;
  return on;
}

void FleetConnection::on_connection(const Expected<>& connected) {
  pinged_.clear();
  ping_timeout_.cancel();
  fleet_.set_broker_fault(connected ? "reading from the broker" : connected.error());
  if (!connected && options_.on_connection) options_.on_connection(connected);
}

// A health that looks old may only come from another clock. A live agent answers even an empty
// query, if only with an error.
void FleetConnection::ping_outdated_sites() {
  constexpr Duration timeout = 3s;
  for (const std::string& site : fleet_.mark_outdated_sites()) {
    pinged_.insert(site);
    bus_.ask(site, {}, [](const auto& /*answer*/) {});
  }
  pinged_.empty() ? finish_sync() : ping_timeout_.after(timeout, [this] { finish_sync(); });
}

void FleetConnection::finish_sync() {
  pinged_.clear();
  ping_timeout_.cancel();
  fleet_.set_broker_fault("");
  if (options_.on_connection) options_.on_connection({});
}

}  // namespace panelfleet::client
