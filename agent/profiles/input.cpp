#include "profiles/input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/json.hpp"
#include "core/text.hpp"

namespace panelfleet::profiles {
namespace {

std::optional<double> parse_number(const Value& input) {
  if (input.has_number_value()) return input.number_value();
  std::string_view text = trim(input.string_value());
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] =
      std::from_chars(text.begin(), text.end(), number, std::chars_format::fixed);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

// Text that starts with `bracket` is JSON.
Expected<Value> parse_if_json(const Value& input, char bracket) {
  if (!trim(input.string_value()).starts_with(bracket)) return input;
  Value value;
  if (!from_json(input.string_value(), value))
    return fail("{} is not valid JSON", quote_input(input));
  return value;
}

}  // namespace

Expected<int> parse_whole_number(const Value& input, int min, int max) {
  const std::optional<double> number = parse_number(input);
  if (!number || *number != std::floor(*number) || *number < min || *number > max) {
    return fail("{} is not a whole number from {} to {}", quote_input(input), min, max);
  }
  return static_cast<int>(*number);
}

Expected<int> parse_number_or_share(const Value& input, int min, int max) {
  const std::string_view text = trim(input.string_value());
  if (!text.ends_with('%')) return parse_whole_number(input, min, max);
  const auto percent = parse_number(text_value(text.substr(0, text.size() - 1)));
  if (!percent || std::isnan(*percent) || *percent < 0 || *percent > 100) {
    return fail("{} is not a share from 0% to 100%", quote_input(input));
  }
  return min + static_cast<int>(std::lround(*percent * (max - min) / 100));
}

Expected<bool> parse_switch(const Value& input) {
  const std::string name = to_option_name(input);
  if (name == "on" || name == "true" || name == "1") return true;
  if (name == "off" || name == "false" || name == "0") return false;
  return fail("{} is not on or off (true, false, 1 and 0 also do)", quote_input(input));
}

std::string to_option_name(const Value& input) {
  if (input.has_bool_value()) return input.bool_value() ? "on" : "off";
  if (input.has_number_value()) return fmt::format("{}", input.number_value());
  std::string name = fold(input.string_value());
  std::ranges::replace_if(name, [](char c) { return c == ':' || c == '-' || c == ' '; }, '_');
  return name;
}

Expected<Values> parse_record(const Value& input, std::span<const std::string> fields) {
  const Expected<Value> value = parse_if_json(input, '{');
  if (!value) return std::unexpected(value.error());
  if (!value->has_struct_value()) {
    return fail("{} is not an object with {}", quote_input(input), fmt::join(fields, ", "));
  }
  Values record;
  for (const auto& [key, field] : value->struct_value().fields()) {
    if (std::ranges::find(fields, fold(key)) == fields.end()) {
      return fail("{} is not one of its fields: {}", quote(key), fmt::join(fields, ", "));
    }
    if (!field.has_null_value()) record[fold(key)] = field;
  }
  return record;
}

Expected<std::vector<Value>> parse_list(const Value& input) {
  const Expected<Value> value = parse_if_json(input, '[');
  if (!value) return std::unexpected(value.error());
  if (!value->has_list_value()) return std::vector{*value};
  const auto& items = value->list_value().values();
  return std::vector<Value>(items.begin(), items.end());
}

std::string quote_input(const Value& input) {
  return quote(input.has_number_value() ? to_option_name(input) : to_text(input));
}

}  // namespace panelfleet::profiles
