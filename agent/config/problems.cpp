#include "config/problems.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace panelfleet::config {
namespace {

// `row 2`, or `rows 2-5, 9`, from ascending numbers. A long list is cut short.
std::string row_list(std::span<const int> rows) {
  constexpr size_t max_runs = 20;
  std::vector<std::string> runs;
  size_t next = 0;
  while (next < rows.size() && runs.size() < max_runs) {
    const int first = rows[next++];
    while (next < rows.size() && rows[next] <= rows[next - 1] + 1) ++next;
    const int last = rows[next - 1];
    runs.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
  }
  return fmt::format("{} {}{}", rows.size() == 1 ? "row" : "rows", fmt::join(runs, ", "),
                     next < rows.size() ? fmt::format(" and {} more", rows.size() - next) : "");
}

}  // namespace

void Problems::Remarks::add(RowRemark remark) {
  constexpr size_t max_listed = 1000;
  ++count;
  const std::pair key(remark.column, remark.cause);
  if (const auto known = by_column_and_cause.find(key); known != by_column_and_cause.end()) {
    Entry& entry = entries[known->second];
    if (entry.rows.back() != remark.row) entry.rows.push_back(remark.row);
    entry.same_text = entry.same_text && entry.first.text == remark.text;
  } else if (entries.size() == max_listed) {
    ++unlisted;
  } else {
    if (!remark.cause.empty()) by_column_and_cause[key] = entries.size();
    const int row = remark.row;
    entries.push_back({.first = std::move(remark), .rows = {row}});
  }
}

std::vector<std::string> Problems::Remarks::messages(const std::string& file,
                                                     std::string_view noun) const {
  std::vector<Entry> sorted = entries;
  std::ranges::stable_sort(sorted, {}, [](const Entry& entry) { return entry.first.line; });

  std::vector<std::string> lines;
  for (auto& [first, rows, same_text] : sorted) {
    std::string line = first.line == 0 ? file + ": " : fmt::format("{}:{}: ", file, first.line);
    std::ranges::sort(rows);
    if (first.row > 0)
      line += row_list(rows) + (first.column.empty() ? "" : ", ") + first.column + ": ";
    if (!same_text && rows.size() > 1) line += fmt::format("as in row {}, ", first.row);
    lines.push_back(line + first.text);
  }
  if (unlisted > 0) lines.push_back(fmt::format("{}: and {} more {}", file, unlisted, noun));
  return lines;
}

void Problems::add(int line, std::string_view problem) {
  problems_.add({.line = line, .text = std::string(problem)});
}

void Problems::add(RowRemark problem) { problems_.add(std::move(problem)); }

void Problems::warn(int line, std::string_view warning) {
  warnings_.add({.line = line, .text = std::string(warning)});
}

void Problems::warn(RowRemark warning) { warnings_.add(std::move(warning)); }

void Problems::set_sheet(std::string_view sheet) { file_ += fmt::format("[{}]", sheet); }

std::unexpected<std::string> Problems::report() const {
  return fail("{}", fmt::join(messages(), "\n"));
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
