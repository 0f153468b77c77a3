#include "homeassistant/json_object.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

namespace panelfleet::homeassistant {
namespace {

std::string json_string(std::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    if (static_cast<unsigned char>(c) < ' ') {
      json += fmt::format("\\u{:04x}", static_cast<int>(c));
      continue;
    }
    if (c == '"' || c == '\\') json += '\\';
    json += c;
  }
  return json + '"';
}

template <class T, class Write>
std::string json_list(std::span<const T> values, Write write) {
  std::vector<std::string> items(values.size());
  std::ranges::transform(values, items.begin(), write);
  return fmt::format("[{}]", fmt::join(items, ","));
}

}  // namespace

JsonObject& JsonObject::text(std::string_view key, std::string_view value) {
  return value.empty() ? *this : add(key, json_string(value));
}

JsonObject& JsonObject::texts(std::string_view key, std::span<const std::string> values) {
  return add(key, json_list(values, json_string));
}

JsonObject& JsonObject::number(std::string_view key, int value) {
  return add(key, std::to_string(value));
}

JsonObject& JsonObject::flag(std::string_view key, bool value) {
  return add(key, value ? "true" : "false");
}

JsonObject& JsonObject::object(std::string_view key, const JsonObject& value) {
  return add(key, value.str());
}

JsonObject& JsonObject::objects(std::string_view key, std::span<const JsonObject> values) {
  return add(key, json_list(values, &JsonObject::str));
}

JsonObject& JsonObject::add(std::string_view key, std::string_view json) {
  if (!members_.empty()) members_ += ',';
  members_.append(json_string(key)).append(":").append(json);
  return *this;
}

}  // namespace panelfleet::homeassistant
