#pragma once

#include <fmt/core.h>

#include <string_view>

// A thin front for spdlog, whose headers are too heavy for every file. Any thread may log.
namespace panelfleet::log {

enum class Level { trace, info, warning, error };

// Sends everything from `lowest` up to standard error.
void start(Level lowest);
bool enabled(Level level);
void write(Level level, std::string_view line);

template <class... Args>
void trace(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::trace, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void info(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::info, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void warning(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::warning, fmt::format(format, std::forward<Args>(args)...));
}

template <class... Args>
void error(fmt::format_string<Args...> format, Args&&... args) {
  write(Level::error, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace panelfleet::log
