#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace panelfleet::bus {

// The site name that every agent obeys.
inline constexpr const char* all_sites = "all";

enum class Encoding { json, protobuf };

// The meaning of a topic. With `+` for a part it is a filter.
struct Topic {
  // The retained ones come first, and the shorthands last.
  enum class Kind {
    status,
    health,
    profile,
    info,
    state,
    availability,
    schedule,
    policy,
    event,
    command,
    result,
    query,
    answer,
    set_panel,
    set_panel_setting,
    set_tag,
    set_tag_setting,
  };

  Kind kind = Kind::status;
  std::string site;
  // Of the panel, tag, profile, schedule or policy.
  std::string name;
  std::string setting;
  // Plain text counts as JSON, whose tree it shares.
  Encoding encoding = Encoding::json;

  auto operator<=>(const Topic&) const = default;
};

bool has_binary_twin(Topic::Kind kind);

// Builds and parses every topic under one base.
class Topics {
 public:
  explicit Topics(std::string base) : base_(std::move(base)) {}

  std::string build(const Topic& topic) const;
  std::optional<Topic> parse(std::string_view text) const;

 private:
  std::string base_;
};

// Whether a subscription to `filter` receives `topic`.
bool matches(std::string_view filter, std::string_view topic);

}  // namespace panelfleet::bus
