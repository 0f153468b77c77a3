#pragma once

#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace google::protobuf {
class Descriptor;
class Message;
}  // namespace google::protobuf

namespace panelfleet {

inline constexpr int max_nesting = 32;

// Canonical proto3 JSON on one line, with snake_case names and sorted maps.
std::string to_json(const google::protobuf::Message& message);

// The two halves of `to_json`. Equal messages give equal bytes, which Protobuf's default does not.
std::string to_sorted_binary(const google::protobuf::Message& message);
std::string binary_to_json(const std::string& binary, const google::protobuf::Descriptor& type);

enum class UnknownFields {
  // For what people write, where an unknown field is a typo.
  refuse,
  // For what agents publish, since a newer one may say more.
  ignore,
};

Expected<> from_json(std::string_view json, google::protobuf::Message& message,
                     UnknownFields unknown = UnknownFields::refuse);

}  // namespace panelfleet
