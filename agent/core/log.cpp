#include "core/log.hpp"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

namespace panelfleet::log {
namespace {

spdlog::level::level_enum to_spdlog(Level level) {
  constexpr std::array levels{spdlog::level::trace, spdlog::level::info, spdlog::level::warn,
                              spdlog::level::err};
  return levels.at(std::to_underlying(level));
}

}  // namespace

void start(Level lowest) {
  const auto sink = std::make_shared<spdlog::sinks::stderr_color_sink_mt>();
  spdlog::set_default_logger(std::make_shared<spdlog::logger>("", sink));
  const bool journal_adds_time = std::getenv("JOURNAL_STREAM") != nullptr;
  spdlog::set_pattern(journal_adds_time ? "%l: %v" : "%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");
  spdlog::set_level(to_spdlog(lowest));
}

bool enabled(Level level) { return spdlog::should_log(to_spdlog(level)); }

void write(Level level, std::string_view line) {
  // Lines quote what users and panels sent, which must not steer the terminal.
  std::string plain(line);
  std::ranges::replace_if(plain, [](unsigned char c) { return c < ' ' && c != '\n'; }, '?');
  spdlog::log(to_spdlog(level), plain);
}

}  // namespace panelfleet::log
