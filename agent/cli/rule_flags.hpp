#pragma once

#include <string>
#include <vector>

#include "cli/selection.hpp"
#include "core/utf8.hpp"
#include "core/value.hpp"

// The flags that schedules and policies share. A rule is either of the two.
namespace panelfleet::cli {

struct RuleFlags {
  std::string file;

  std::string name;
  std::string title;
  SelectionFlags selection;
  std::vector<std::string> weekdays;
  std::vector<std::string> settings;
  std::string timezone;
  int priority = 0;
};

// `noun` is "schedule" or "policy".
void add_rule_flags(CLI::App& command, RuleFlags& flags, const std::string& noun);
// Makes `option` one of those that stand in for the file.
CLI::Option* instead_of_file(CLI::App& command, CLI::Option* option);
// The same for an option that takes a list, repeated or joined by commas.
void add_rule_list(CLI::App& command, const char* name, std::vector<std::string>& values,
                   const char* help);

Expected<Values> rule_settings(const RuleFlags& flags);
Expected<v1::Target> rule_target(const RuleFlags& flags);

// A schedule or policy with the fields that both have.
template <class Rule>
Expected<Rule> rule_from(const RuleFlags& flags) {
  if (flags.name.empty()) return fail("give it a --name");
  if (!is_utf8(flags.title)) return fail("--title: it is not UTF-8 text");
  const Expected<v1::Target> target = rule_target(flags);
  if (!target) return std::unexpected(target.error());
  Rule rule;
  rule.set_name(flags.name);
  rule.set_title(flags.title);
  *rule.mutable_target() = *target;
  rule.set_timezone(flags.timezone);
  rule.set_priority(flags.priority);
  return rule;
}

}  // namespace panelfleet::cli
