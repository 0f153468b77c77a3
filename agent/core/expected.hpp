#pragma once

#include <fmt/core.h>

#include <expected>
#include <string>

namespace panelfleet {

// A value, or words for the user that give the cause and, where there is one, the remedy.
template <class T = void>
using Expected = std::expected<T, std::string>;

template <class... Args>
std::unexpected<std::string> fail(fmt::format_string<Args...> format, Args&&... args) {
  return std::unexpected(fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace panelfleet
