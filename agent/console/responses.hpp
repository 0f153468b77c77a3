#pragma once

#include <optional>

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

// Refuses the request if its body is not such a message.
template <class Message>
std::optional<Message> read_body(const http::Request& request, http::Responder& reply) {
  Message message;
  const auto parsed = from_json(request.body, message);
  if (parsed) return message;
  reply.send(http::refusal(http::Status::bad_request, parsed.error()));
  return std::nullopt;
}

template <class Message>
http::Response message_or(http::Status failure, const Expected<Message>& message) {
  return message ? json_response(*message) : http::refusal(failure, message.error());
}

}  // namespace panelfleet::console
