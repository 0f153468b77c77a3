#pragma once

#include "core/json.hpp"
#include "http/message.hpp"

namespace panelfleet::console {

inline http::Response json_response(const google::protobuf::Message& message) {
  return {.type = "application/json", .body = to_json(message)};
}

// The start of a stream, which asks nginx to pass each part on at once.
inline http::Response stream_response(std::string type) {
  return {.type = std::move(type), .headers = {{"X-Accel-Buffering", "no"}}};
}

}  // namespace panelfleet::console
