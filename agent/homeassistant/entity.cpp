#include "homeassistant/entity.hpp"

#include <fmt/core.h>

namespace panelfleet::homeassistant {

std::string Entity::key() const {
  return fmt::format("{}-{}{}{}", platform, name, variant.empty() ? "" : "-", variant);
}

std::string_view platform_of(std::string_view key) { return key.substr(0, key.find('-')); }

std::string_view setting_of(std::string_view key) {
  key.remove_prefix(key.find('-') + 1);
  return key.substr(0, key.find('-'));
}

void set_if_known(boost::json::object& object, std::string_view key, std::string_view text) {
  if (!text.empty()) object[key] = text;
}

std::string json_template(std::string_view expression, std::string_view value) {
  std::string text = "{% set s = value_json | default({}) %}";
  if (!value.empty()) text.append("{% set v = ").append(value).append(" %}");
  return text.append("{{ ").append(expression).append(" }}");
}

}  // namespace panelfleet::homeassistant
