#include "bus/abridge.hpp"

#include <fmt/core.h>

#include "core/json.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/query.pb.h"

namespace panelfleet::bus {
namespace {

template <class Proto>
Proto parse_own(const std::string& binary) {
  Proto message;
  message.ParseFromString(binary);
  return message;
}

std::string left_out(const std::string& cause) { return "the details are left out: " + cause; }

void leave_out_details(v1::Event& event, const std::string& cause) {
  event.clear_value();
  event.clear_previous();
  event.clear_changes();
  event.set_detail(left_out(cause));
}

}  // namespace

std::string abridge_result(const std::string& binary, const std::string& cause) {
  auto result = parse_own<v1::Result>(binary);
  result.set_detail(left_out(cause));
  if (!result.found().empty()) {
    result.set_outcome(v1::Result::REFUSED);
    result.set_detail(fmt::format(
        "the list of what was found cannot be sent: {}, or search fewer addresses", cause));
  }
  result.clear_values();
  result.clear_effect();
  result.clear_found();
  return to_sorted_binary(result);
}

std::string abridge_answer(const std::string& binary, const std::string& cause) {
  auto answer = parse_own<v1::Answer>(binary);
  if (answer.events_size() == 1) {  // An error would bar the way to the pages behind it.
    leave_out_details(*answer.mutable_events(0), cause);
    return to_sorted_binary(answer);
  }
  v1::Answer error;
  error.set_site(answer.site());
  error.set_id(answer.id());
  error.set_error(cause);
  return to_sorted_binary(error);
}

std::string abridge_event(const std::string& binary, const std::string& cause) {
  auto event = parse_own<v1::Event>(binary);
  leave_out_details(event, cause);
  return to_sorted_binary(event);
}

v1::Health abridged(v1::Health health) {
  health.clear_inventory_warnings();
  health.clear_id_changes();
  health.clear_serial_ports();
  health.add_broker_faults(
      "health lacks its warnings, id changes and serial ports; raise the broker's maximum packet "
      "size");
  return health;
}

}  // namespace panelfleet::bus
