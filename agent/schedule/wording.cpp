#include "schedule/wording.hpp"

#include <fmt/format.h>

#include <set>

#include "schedule/civil.hpp"

namespace panelfleet::schedule {
namespace {

std::string days_text(const google::protobuf::RepeatedPtrField<std::string>& days) {
  Days all;
  for (const std::string& day : days) all |= parse_days(day).value_or(0);
  return all.none() ? "daily" : format_days(all);
}

}  // namespace

std::string settings_text(const Values& settings) {
  std::set<std::string> words;
  for (const auto& [name, value] : settings) words.insert(name + "=" + to_text(value));
  return fmt::to_string(fmt::join(words, " "));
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

std::string window_text(const v1::Schedule::Window& window) {
  std::string text = days_text(window.days());
  if (!window.on_at().empty()) text += " on " + window.on_at();
  if (!window.off_at().empty()) text += " off " + window.off_at();
  return window.set().empty() ? text : text + " " + settings_text(window.set());
}

std::string windows_text(const google::protobuf::RepeatedPtrField<v1::Schedule::Window>& windows) {
  std::vector<std::string> texts;
  for (const v1::Schedule::Window& window : windows) texts.push_back(window_text(window));
  return texts.empty() ? "closed" : fmt::to_string(fmt::join(texts, "; "));
}

std::string exception_text(const v1::Schedule::Exception& exception) {
  std::string text = exception.first();
  if (!exception.last().empty()) text += ".." + exception.last();
  if (exception.yearly()) text += " and yearly";
  text += ": " + windows_text(exception.windows());
  return exception.name().empty() ? text : fmt::format("{} ({})", text, exception.name());
}

std::string hours_text(const v1::Policy::Hours& hours) {
  return fmt::format("{} {} to {}", days_text(hours.days()), hours.from(), hours.to());
}

}  // namespace panelfleet::schedule
