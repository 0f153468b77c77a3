#include "core/value.hpp"

#include <algorithm>

#include "core/json.hpp"

namespace panelfleet {

Value text_value(std::string_view text) {
  Value value;
  value.set_string_value(std::string(text));
  return value;
}

Value number_value(double number) {
  Value value;
  value.set_number_value(number);
  return value;
}

Value switch_value(bool on) {
  Value value;
  value.set_bool_value(on);
  return value;
}

Value record_value(const Values& fields) {
  Value value;
  *value.mutable_struct_value()->mutable_fields() = fields;
  return value;
}

// Runs on every poll, where MessageDifferencer's reflection would show in the profile.
bool same(const Value& a, const Value& b) {
  if (a.kind_case() != b.kind_case()) return false;
  if (a.has_list_value()) {
    return std::ranges::equal(a.list_value().values(), b.list_value().values(), same);
  }
  if (a.has_struct_value()) return to_json(a) == to_json(b);
  return a.string_value() == b.string_value() && a.number_value() == b.number_value() &&
         a.bool_value() == b.bool_value();
}

std::string to_text(const Value& value) {
  if (value.kind_case() == Value::KIND_NOT_SET) return "null";
  return value.has_string_value() ? value.string_value() : to_json(value);
}

}  // namespace panelfleet
