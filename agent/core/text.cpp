#include "core/text.hpp"

#include <algorithm>
#include <cctype>
#include <random>
#include <utility>
#include <vector>

#include "core/utf8.hpp"

namespace panelfleet {
namespace {

size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  for (size_t i = 0; i < row.size(); ++i) row[i] = i;
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t i = 1; i < row.size(); ++i) {
      const size_t replace = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replace, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string_view without_byte_order_mark(std::string_view text) {
  return text.substr(text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0);
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view space = " \t\r\n\v\f";
  text.remove_prefix(std::min(text.find_first_not_of(space), text.size()));
  return text.substr(0, text.find_last_not_of(space) + 1);
}

std::string fold(std::string_view text) {
  std::string folded(trim(text));
  for (char& c : folded) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return folded;
}

bool is_name(std::string_view text) {
  return !text.empty() && text.size() <= 64 &&
         text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
}

std::string quote(std::string_view text) {
  constexpr size_t max_bytes = 80;
  // The cut must not split a character.
  const std::string_view start = text.substr(0, max_bytes);
  std::string shown(is_utf8(text) ? utf8_prefix(start) : start);
  std::ranges::replace_if(shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  if (!is_utf8(shown)) {
    std::ranges::replace_if(shown, [](unsigned char c) { return c > 0x7F; }, '?');
  }
  return "'" + shown + (text.size() > max_bytes ? "...'" : "'");
}

std::string counted(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::optional<std::string> nearest(std::string_view text, std::span<const std::string> candidates) {
  const std::string wanted = fold(text.substr(0, 64));
  std::optional<std::string> best;
  size_t best_distance = std::max<size_t>(2, wanted.size() / 2) + 1;
  for (const std::string& candidate : candidates) {
    const size_t distance = edit_distance(wanted, fold(candidate));
    if (distance < best_distance) {
      best = candidate;
      best_distance = distance;
    }
  }
  return best;
}

std::string random_hex(size_t digits) {
  thread_local std::mt19937_64 generator{(uint64_t{std::random_device{}()} << 32U) |
                                         std::random_device{}()};
  std::string text(digits, '0');
  for (char& digit : text) digit = "0123456789abcdef"[generator() % 16];
  return text;
}

}  // namespace panelfleet
