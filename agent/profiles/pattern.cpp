#include "profiles/pattern.hpp"

#include <algorithm>
#include <sstream>

#include "core/integer.hpp"
#include "core/text.hpp"

namespace panelfleet::profiles {
namespace {

// With its framing, a frame of this much data is the longest that every parser takes.
constexpr size_t max_data_bytes = 40;

Expected<> append_word(Pattern& pattern, const std::string& word) {
  const size_t star = word.find('*');
  const bool any_byte = word.starts_with('?');
  const std::string unit = word.substr(0, star).substr(any_byte ? 1 : 0);
  // Capitals are hex, so that DD is a byte and dd a digit.
  const bool is_value = unit == "xx" || unit == "dd";
  const auto byte = is_value || unit.size() != 2 ? std::nullopt : parse_integer<uint8_t>(unit, 16);
  const bool open_ended = word == "xx*";
  const auto count =
      star == std::string::npos ? uint8_t{1} : parse_integer<uint8_t>(word.substr(star + 1));
  if ((!byte && (any_byte || (!is_value && unit != ".."))) ||
      (!open_ended && count.value_or(0) == 0)) {
    return fail("{} is not a byte such as 0D, or xx, dd or .., with or without *COUNT",
                quote(word));
  }
  if (pattern.open_ended) return fail("nothing can follow xx*");

  if (is_value) {
    if (!pattern.has_value()) pattern.value_at = pattern.bytes.size();
    if (pattern.value_at + pattern.value_size != pattern.bytes.size()) {
      return fail("the value's bytes must stand together");
    }
    pattern.value_size += count.value_or(0);
    pattern.digits = unit == "dd";
    pattern.open_ended = open_ended;
  }
  pattern.shared |= unit == "..";
  pattern.bytes.insert(pattern.bytes.end(), count.value_or(0), byte.value_or(0));
  pattern.fixed.resize(pattern.bytes.size(), byte && !any_byte);
  return {};
}

bool fixed_bytes_match(const Pattern& pattern, protocol::ByteView data) {
  for (size_t i = 0; i < data.size(); ++i) {
    if (pattern.fixed[i] && pattern.bytes[i] != data[i]) return false;
  }
  return true;
}

}  // namespace

Expected<Pattern> Pattern::parse(std::string_view text) {
  Pattern pattern;
  std::istringstream words{std::string(text)};
  for (std::string word; words >> word;) {
    if (auto added = append_word(pattern, word); !added) return std::unexpected(added.error());
    if (pattern.bytes.size() > max_data_bytes) return fail("more than {} bytes", max_data_bytes);
  }
  return pattern;
}

bool Pattern::matches(protocol::ByteView data) const {
  const bool sized = shared ? data.size() >= value_at + value_size : data.size() == bytes.size();
  return sized && fixed_bytes_match(*this, data.first(std::min(data.size(), bytes.size())));
}

std::optional<protocol::ByteView> Pattern::extract_value(protocol::ByteView data) const {
  const bool to_the_end = digits || open_ended;
  if (data.size() < value_at + (to_the_end ? 1 : value_size)) return std::nullopt;
  if (!fixed_bytes_match(*this, data.first(value_at))) return std::nullopt;
  return data.subspan(value_at, to_the_end ? data.size() - value_at : value_size);
}

Expected<RequestPattern> RequestPattern::parse(const protocol::Notation& notation,
                                               std::string_view text,
                                               std::string_view default_data) {
  text = trim(text);
  const size_t space = std::min(text.find(' '), text.size());
  const std::string_view word = text.substr(0, space);
  const std::optional<protocol::Code> code = notation.parse_code(word);
  if (!code) return fail("{} is not a code; write {}", quote(word), notation.code_form);
  auto data = Pattern::parse(space == text.size() ? default_data : text.substr(space));
  if (!data) return std::unexpected(data.error());
  return RequestPattern{.code = *code, .data = std::move(*data)};
}

}  // namespace panelfleet::profiles
