#pragma once

#include "cli/blocking_connection.hpp"

// `put`, `list`, `show` and `delete`, which are the same for schedules and policies.
namespace panelfleet::cli {

// What differs between the two.
template <class Rule>
struct RuleKind {
  // The subcommand.
  std::string noun;
  client::ByName<Rule> client::SiteMirror::* stored;
  bool client::MirroredTopics::* topic;

  // The flags of `put`, and what it is to store by them.
  std::function<void(CLI::App& put)> add_flags;
  std::function<Expected<client::Edit>()> read;
  std::function<client::Edit(const std::string& name)> deletion;

  // The columns of `list`, after the site, name, title and target.
  std::vector<std::string> headings;
  std::function<std::vector<std::string>(const Rule&)> cells;
  // The part of `show` after the title and target.
  std::function<void(const Rule&, const client::SiteMirror&)> print;
};

template <class Rule>
void add_rule_commands(CLI::App& group, const RuleKind<Rule>& kind);

}  // namespace panelfleet::cli
