#pragma once

#include <google/protobuf/struct.pb.h>

#include <string>
#include <string_view>

namespace panelfleet {

// The value of a setting, in the form in which it travels.
using Value = google::protobuf::Value;
using Values = google::protobuf::Map<std::string, Value>;

Value text_value(std::string_view text);
Value number_value(double number);
Value switch_value(bool on);
Value record_value(const Values& fields);

bool same(const Value& a, const Value& b);

// For people: text as it is, and anything else as JSON with sorted keys.
std::string to_text(const Value& value);

}  // namespace panelfleet
