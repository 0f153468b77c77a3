#include "config/problems.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace panelfleet::config {

void Problems::add(int line, std::string_view problem) {
  constexpr size_t max_listed = 1000;
  if (listed_.size() == max_listed) {
    ++unlisted_;
    return;
  }
  const auto place = std::ranges::upper_bound(listed_, line, {}, [](auto& at) { return at.first; });
  listed_.emplace(place, line, problem);
}

std::unexpected<std::string> Problems::report() const {
  std::vector<std::string> lines;
  lines.reserve(listed_.size() + 1);
  for (const auto& [line, problem] : listed_) {
    lines.push_back(line == 0 ? fmt::format("{}: {}", file_, problem)
                              : fmt::format("{}:{}: {}", file_, line, problem));
  }
  if (unlisted_ > 0) lines.push_back(fmt::format("{}: and {} more problems", file_, unlisted_));
  return fail("{}", fmt::join(lines, "\n"));
}

std::string suggest(std::string_view word, std::span<const std::string> known) {
  const std::string folded = fold(word);
  const auto completes = [&](const std::string& name) { return name.starts_with(folded); };
  const auto guess = std::ranges::count_if(known, completes) == 1
                         ? *std::ranges::find_if(known, completes)
                         : nearest(word, known);
  if (guess) return fmt::format("did you mean '{}'?", *guess);
  return fmt::format("use one of {}", fmt::join(known, ", "));
}

}  // namespace panelfleet::config
