#pragma once

#include <span>
#include <string>
#include <string_view>

namespace panelfleet::homeassistant {

// Writes a JSON object with its keys in the order given. Protobuf's Struct has no fixed order, and
// only a payload that is the same each time can be recognised when it comes back from the broker.
class JsonObject {
 public:
  // Empty text is left out, which is how Home Assistant wants what is unknown.
  JsonObject& text(std::string_view key, std::string_view value);
  JsonObject& texts(std::string_view key, std::span<const std::string> values);
  JsonObject& number(std::string_view key, int value);
  JsonObject& flag(std::string_view key, bool value);
  JsonObject& object(std::string_view key, const JsonObject& value);
  JsonObject& objects(std::string_view key, std::span<const JsonObject> values);

  std::string str() const { return "{" + members_ + "}"; }

 private:
  JsonObject& add(std::string_view key, std::string_view json);

  std::string members_;
};

}  // namespace panelfleet::homeassistant
