#include "cli/rule_text.hpp"

#include <fmt/format.h>

#include <set>

#include "cli/output.hpp"
#include "schedule/civil.hpp"

namespace panelfleet::cli {

std::string settings_text(const Values& settings) {
  std::set<std::string> words;
  for (const auto& [name, value] : settings) words.insert(name + "=" + to_text(value));
  return fmt::to_string(fmt::join(words, " "));
}

std::string days_text(const google::protobuf::RepeatedPtrField<std::string>& days) {
  schedule::Days all;
  for (const std::string& day : days) all |= schedule::parse_days(day).value_or(0);
  return all.none() ? "daily" : schedule::format_days(all);
}

std::string target_text(const v1::Target& target) {
  using Names = google::protobuf::RepeatedPtrField<std::string>;
  const auto listed = [](const Names& ids, const Names& tags) {
    std::vector<std::string> words(ids.begin(), ids.end());
    for (const std::string& tag : tags) words.push_back("tag " + tag);
    return fmt::to_string(fmt::join(words, ", "));
  };
  std::string text = target.all() ? "all" : listed(target.panels(), target.tags());
  if (!target.with_tags().empty()) text += "; with " + listed({}, target.with_tags());
  const std::string excepted = listed(target.except_panels(), target.except_tags());
  return excepted.empty() ? text : text + "; except " + excepted;
}

std::string zone_text(const std::string& timezone) {
  return timezone.empty() ? "the agent's own" : timezone;
}

void print_field(std::string_view label, const std::string& text) {
  if (!text.empty()) print_stdout(fmt::format("  {:<10} {}\n", label, printable(text)));
}

}  // namespace panelfleet::cli
