#include "notify/wording.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/alert_guide.hpp"
#include "core/utf8.hpp"

namespace panelfleet::notify {
namespace {

enum class Change { raised, came_and_went, cleared, removed };

// Alerts of one kind that changed in the same way, and so share a sentence.
struct Group {
  Change change;
  AlertGuide guide;
  std::vector<const v1::AlertRecord*> alerts;
};

std::string one_line(std::string_view text, size_t max_bytes) {
  std::string line(utf8_prefix(text.substr(0, max_bytes)));
  std::ranges::replace_if(line, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return line.size() < text.size() ? line + "…" : line;
}

std::string clock_time(const google::protobuf::Timestamp& time) {
  const std::time_t seconds = time.seconds();
  std::tm local{};
  localtime_r(&seconds, &local);
  std::array<char, 64> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%d %b %H:%M %Z", &local)};
}

std::vector<Group> groups_in(const News& news) {
  std::map<std::pair<Change, std::string_view>, Group> by_kind;
  const auto add = [&](Change change, const v1::AlertRecord& alert) {
    const AlertGuide* guide = find_alert_guide(alert.alert());
    const AlertGuide unknown{
        .alert = alert.alert(), .raised = "has an alert", .cleared = "is rid of an alert"};
    const Group empty{.change = change, .guide = guide != nullptr ? *guide : unknown};
    const std::string_view kind =
        change == Change::removed ? std::string_view() : empty.guide.alert;
    by_kind.try_emplace({change, alert.panel().empty() ? empty.guide.alert : kind}, empty)
        .first->second.alerts.push_back(&alert);
  };
  for (const auto& alert : news.raised) add(Change::raised, alert);
  for (const auto& alert : news.came_and_went) add(Change::came_and_went, alert);
  for (const auto& alert : news.cleared) {
    add(alert.removed() ? Change::removed : Change::cleared, alert);
  }
  std::vector<Group> groups;
  groups.reserve(by_kind.size());
  for (auto& [kind, group] : by_kind) groups.push_back(std::move(group));
  // The title has room for the first two.
  std::ranges::stable_sort(groups, {}, [](const Group& group) {
    const bool blind =
        group.guide.alert == site_offline_alert || group.guide.alert == broker_lost_alert;
    return std::tuple(group.change, !blind, -std::ssize(group.alerts));
  });
  return groups;
}

std::string predicate(const Group& group, bool plural) {
  if (group.change == Change::removed) return plural ? "were removed" : "was removed";
  const std::string_view words =
      group.change == Change::cleared ? group.guide.cleared : group.guide.raised;
  const std::string_view rest = words.substr(words.find(' '));
  const bool is = words.starts_with("is ");
  if (group.change == Change::came_and_went) {
    const char* was = plural ? "were" : "was";
    return fmt::format("{}{} for a while", is ? was : "had", rest);
  }
  return plural ? fmt::format("{}{}", is ? "are" : "have", rest) : std::string(words);
}

std::string name_of(const v1::AlertRecord& alert) {
  if (alert.panel().empty()) return alert.site().empty() ? "The console" : alert.site();
  return one_line(alert.name().empty() ? alert.panel() : alert.name(), 80);
}

std::set<std::string> sites_in(const std::vector<const v1::AlertRecord*>& alerts) {
  std::set<std::string> sites;
  for (const v1::AlertRecord* alert : alerts) sites.insert(alert->site());
  return sites;
}

std::string headline(const Group& group) {
  const v1::AlertRecord& first = *group.alerts.front();
  if (first.site().empty()) return "The console " + predicate(group, false);
  const std::set<std::string> sites = sites_in(group.alerts);
  if (first.panel().empty()) {
    return sites.size() == 1 ? fmt::format("Site {} {}", first.site(), predicate(group, false))
                             : fmt::format("{} sites {}", sites.size(), predicate(group, true));
  }
  std::set<std::pair<std::string, std::string>> panels;
  for (const v1::AlertRecord* alert : group.alerts) panels.emplace(alert->site(), alert->panel());
  return fmt::format("{} {} at {}",
                     panels.size() == 1 ? name_of(first) : fmt::format("{} screens", panels.size()),
                     predicate(group, panels.size() > 1),
                     sites.size() == 1 ? first.site() : fmt::format("{} sites", sites.size()));
}

std::string long_name_of(const v1::AlertRecord& alert, bool with_site) {
  const bool needs_site = with_site && !alert.panel().empty();
  return needs_site ? fmt::format("{} ({})", name_of(alert), alert.site()) : name_of(alert);
}

std::string detail_line(Change change, const v1::AlertRecord& alert, bool with_site) {
  const std::string name = long_name_of(alert, with_site);
  if (change == Change::cleared || change == Change::removed) {
    return fmt::format("• {}, at {}", name, clock_time(alert.cleared_at()));
  }
  std::string line = fmt::format("• {}, ", name);
  if (change == Change::came_and_went) {
    line +=
        fmt::format("from {} to {}", clock_time(alert.raised_at()), clock_time(alert.cleared_at()));
  } else {
    line += fmt::format("{} {}", alert.undated() ? "seen" : "since", clock_time(alert.raised_at()));
  }
  if (alert.raises() > 1) line += fmt::format(", {} times lately", alert.raises());
  return alert.detail().empty() ? line : fmt::format("{}: {}", line, one_line(alert.detail(), 500));
}

// Returns how many of its alerts it has named.
size_t add_paragraph(Text& text, const Group& group, Brevity brevity) {
  const bool with_site = sites_in(group.alerts).size() > 1;
  const size_t count = std::min(group.alerts.size(), brevity.max_alerts);
  std::vector<std::string> names;
  for (const v1::AlertRecord* alert : std::span(group.alerts).first(count)) {
    if (brevity.details) {
      text.lines.push_back(detail_line(group.change, *alert, with_site));
    } else {
      names.push_back(long_name_of(*alert, with_site));
    }
  }
  if (!names.empty()) text.lines.push_back(fmt::to_string(fmt::join(names, ", ")));
  if (group.change == Change::raised && !group.guide.cause.empty()) {
    text.lines.push_back(fmt::format("Likely cause: {}", group.guide.cause));
    text.lines.push_back(fmt::format("What to do: {}", group.guide.remedy));
  }
  return count;
}

std::string link_to(const std::vector<Group>& groups, const NotifyOptions& options) {
  if (options.console_url.empty()) return "";
  std::set<std::string> sites;
  for (const Group& group : groups) sites.merge(sites_in(group.alerts));
  const bool one_site = sites.size() == 1 && !sites.begin()->empty();
  return fmt::format("{}{}#/alerts{}", options.console_url,
                     options.console_url.ends_with('/') ? "" : "/",
                     one_site ? "?site=" + *sites.begin() : "");
}

}  // namespace

std::string title_of(const News& news) {
  const std::vector<Group> groups = groups_in(news);
  if (groups.empty()) return "A test message from Panelfleet";
  std::string title = headline(groups[0]);
  if (groups.size() > 1) title += "; " + headline(groups[1]);
  return groups.size() > 2 ? title + "; and more" : title;
}

Text to_words(const News& news, const NotifyOptions& options, Brevity brevity) {
  const std::vector<Group> groups = groups_in(news);
  Text text{.title = title_of(news), .link = link_to(groups, options)};
  if (groups.empty()) text.lines.emplace_back("This route works. Nothing is wrong.");
  size_t left_out = news.size();
  for (const Group& group : groups) {
    if (brevity.max_alerts == 0) break;
    if (!text.lines.empty()) text.lines.emplace_back();
    if (groups.size() > 1) text.lines.push_back(headline(group) + ":");
    const size_t named = add_paragraph(text, group, brevity);
    brevity.max_alerts -= named;
    left_out -= named;
  }
  if (left_out > 0) {
    if (!text.lines.empty()) text.lines.emplace_back();
    text.lines.push_back(fmt::format("{} more did not fit in this message.", left_out));
  }
  return text;
}

}  // namespace panelfleet::notify
