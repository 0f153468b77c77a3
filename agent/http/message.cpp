#include "http/message.hpp"

#include <charconv>
#include <ranges>

#include "core/text.hpp"

namespace panelfleet::http {
namespace {

std::string_view field(const Fields& fields, std::string_view name) {
  const auto found = fields.find(name);
  return found == fields.end() ? std::string_view() : found->second;
}

std::string percent_decode(std::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    const std::string_view digits = text.substr(i + 1, 2);
    unsigned char byte = 0;
    if (text[i] == '%' && digits.size() == 2 &&
        std::from_chars(digits.begin(), digits.end(), byte, 16).ptr == digits.end()) {
      plain += static_cast<char>(byte);
      i += 2;
    } else {
      plain += text[i] == '+' ? ' ' : text[i];
    }
  }
  return plain;
}

std::pair<std::string_view, std::string_view> name_and_value(std::string_view pair) {
  const size_t equals = pair.find('=');
  if (equals == std::string_view::npos) return {pair, {}};
  return {pair.substr(0, equals), pair.substr(equals + 1)};
}

}  // namespace

std::string_view Request::parameter(std::string_view name) const { return field(parameters, name); }

std::string_view Request::header(std::string_view name) const { return field(headers, name); }

std::string_view Request::cookie(std::string_view name) const {
  for (const auto part : std::views::split(header("cookie"), ';')) {
    const auto [key, value] = name_and_value(trim({part.begin(), part.end()}));
    if (key == name) return value;
  }
  return {};
}

Response refusal(Status status, std::string_view words) {
  return {.status = status, .body = std::string(words) + '\n'};
}

Fields parse_parameters(std::string_view query) {
  Fields parameters;
  for (const auto part : std::views::split(query, '&')) {
    const auto [name, value] = name_and_value({part.begin(), part.end()});
    parameters[percent_decode(name)] = percent_decode(value);
  }
  return parameters;
}

}  // namespace panelfleet::http
