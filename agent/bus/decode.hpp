#pragma once

#include <expected>
#include <string>
#include <string_view>

#include "bus/topics.hpp"
#include "core/expected.hpp"
#include "core/value.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/query.pb.h"

// Turns what anyone may have published into messages. What they ask for is checked by the site.
namespace panelfleet::bus {

inline constexpr size_t max_request_bytes = size_t{256} * 1024;

struct DecodeError {
  // The sender's own, if it could be made out.
  std::string id;
  std::string detail;
};

// For `command` and the four shorthands.
std::expected<v1::Command, DecodeError> decode_command(const Topic& topic,
                                                       std::string_view payload);
std::expected<v1::Query, DecodeError> decode_query(const Topic& topic, std::string_view payload);

// For what agents publish, of which a newer one may say more than this program knows.
bool decode_published(Encoding encoding, const std::string& payload,
                      google::protobuf::Message& message);

// A value as people write it: text, or JSON if it is an object.
Expected<Value> bare_value(std::string_view text);

}  // namespace panelfleet::bus
