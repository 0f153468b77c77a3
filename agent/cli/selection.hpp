#pragma once

#include <map>
#include <string>
#include <vector>

#include "cli/blocking_connection.hpp"
#include "report/reports.hpp"

// Which panels one of the operator's commands is about.
namespace panelfleet::cli {

struct SelectionFlags {
  // Each may be several ids joined by commas.
  std::vector<std::string> panels;
  std::vector<std::string> tags;
  bool all = false;
  // These narrow the above.
  std::vector<std::string> with_tags;
  std::vector<std::string> except_panels;
  std::vector<std::string> except_tags;

  bool empty() const { return panels.empty() && tags.empty() && !all; }
};

// `--tag`, and the flags that narrow.
std::vector<CLI::Option*> add_selection_flags(CLI::App& command, SelectionFlags& flags);

// Every panel, if the flags name none.
Expected<v1::Target> to_target(const SelectionFlags& flags);

// Each site's share of `target`. Fails if one of its ids or tags is on no site, or if narrowing
// leaves no panel.
Expected<std::map<std::string, v1::Target>> split_by_site(
    const v1::Target& target, const client::ByName<client::SiteMirror>& sites);

// The panels in those shares, each with its last state.
std::vector<report::Asset> selected_assets(const std::map<std::string, v1::Target>& shares,
                                           const client::FleetMirror& fleet);

}  // namespace panelfleet::cli
