#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace panelfleet {

// Windows tools put it before the UTF-8 that they save.
inline constexpr std::string_view byte_order_mark = "\uFEFF";

std::string_view without_byte_order_mark(std::string_view text);

std::string_view trim(std::string_view text);

// Trims and lowers: input ignores letter case and surrounding space.
std::string fold(std::string_view text);

// Whether `text` may be a site name, panel id, tag or schedule name: [a-z0-9_-]{1,64}.
bool is_name(std::string_view text);

// A user's text made fit for a message: in quotes, cut short, and valid UTF-8.
std::string quote(std::string_view text);

// `1 panel`, `2 panels`.
std::string counted(size_t count, std::string_view noun);

// The candidate that `text` is most likely a misspelling of, if any is close.
std::optional<std::string> nearest(std::string_view text, std::span<const std::string> candidates);

// Random hex digits, for ids that must not collide.
std::string random_hex(size_t digits);

}  // namespace panelfleet
