#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/problems.hpp"
#include "core/expected.hpp"

namespace panelfleet::config {

// A value in a YAML or JSON file. Scalars stay as they were written, so `on`, `08:00` and
// `2027-12-24` mean only what the key that holds them says.
struct YamlNode {
  enum class Kind { empty, scalar, list, map };

  Kind kind = Kind::empty;
  int line = 0;
  std::string key;  // If it is in a map.
  std::string text;
  bool quoted = false;
  std::vector<YamlNode> children;

  // The trimmed text. Fails unless it is a scalar.
  Expected<std::string> scalar() const;
  Expected<bool> boolean() const;
  Expected<int> integer() const;

  // A list's items; any other value stands for a list of one.
  std::span<const YamlNode> items() const;
};

// Reads one document whose top is a map or empty, with its aliases expanded and its keys distinct.
std::optional<YamlNode> parse_yaml(std::string_view bytes, Problems& problems);

}  // namespace panelfleet::config
