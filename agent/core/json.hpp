#pragma once

#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace google::protobuf {
class Message;
}

namespace panelfleet {

inline constexpr int max_nesting = 32;

// Canonical proto3 JSON on one line, with snake_case names.
std::string to_json(const google::protobuf::Message& message);

enum class UnknownFields {
  // For what people write, where an unknown field is a typo.
  refuse,
  // For what agents publish, since a newer one may say more.
  ignore,
};

Expected<> from_json(std::string_view json, google::protobuf::Message& message,
                     UnknownFields unknown = UnknownFields::refuse);

}  // namespace panelfleet
