#include "bus/topics.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace panelfleet::bus {
namespace {

// What follows the site, in the order of Topic::Kind. The first `+` is the name and the second is
// the setting.
constexpr std::array<std::string_view, 17> topic_shapes{
    "status",       "health",        "profile/+",
    "panel/+/info", "panel/+/state", "panel/+/availability",
    "schedule/+",   "policy/+",      "event",
    "command",      "result",        "query",
    "answer",       "panel/+/set",   "panel/+/set/+",
    "tag/+/set",    "tag/+/set/+",
};

constexpr std::string_view binary_suffix = "-pb";

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_level(std::string_view& text) {
  const std::string_view level = text.substr(0, text.find('/'));
  text.remove_prefix(std::min(level.size() + 1, text.size()));
  return level;
}

}  // namespace

bool has_binary_twin(Topic::Kind kind) {
  using enum Topic::Kind;
  return kind != status && kind != availability && kind < set_panel;
}

std::string Topics::build(const Topic& topic) const {
  std::string text = base_;
  if (topic.encoding == Encoding::protobuf) text += binary_suffix;
  text.append("/").append(topic.site).append("/");
  const std::string* part = &topic.name;
  for (const char c : topic_shapes.at(std::to_underlying(topic.kind))) {
    if (c == '+') {
      text += *std::exchange(part, &topic.setting);
    } else {
      text += c;
    }
  }
  return text;
}

std::optional<Topic> Topics::parse(std::string_view text) const {
  Topic topic;
  if (!take_prefix(text, base_)) return std::nullopt;
  if (take_prefix(text, binary_suffix)) topic.encoding = Encoding::protobuf;
  if (!take_prefix(text, "/")) return std::nullopt;
  topic.site = take_level(text);

  const auto* shape = std::ranges::find_if(
      topic_shapes, [&](std::string_view candidate) { return matches(candidate, text); });
  if (shape == topic_shapes.end()) return std::nullopt;
  topic.kind = static_cast<Topic::Kind>(shape - topic_shapes.begin());
  if (topic.encoding == Encoding::protobuf && !has_binary_twin(topic.kind)) return std::nullopt;

  std::string* part = &topic.name;
  for (std::string_view rest = *shape; !rest.empty();) {
    const std::string_view level = take_level(text);
    if (take_level(rest) == "+") *std::exchange(part, &topic.setting) = level;
  }
  return topic;
}

bool matches(std::string_view filter, std::string_view topic) {
  for (;;) {
    const bool filter_ends = !filter.contains('/');
    const bool topic_ends = !topic.contains('/');
    const std::string_view wanted = take_level(filter);
    const std::string_view level = take_level(topic);
    if (wanted == "#") return true;
    if (wanted != "+" && wanted != level) return false;
    if (topic_ends) return filter_ends || filter == "#";
    if (filter_ends) return false;
  }
}

}  // namespace panelfleet::bus
