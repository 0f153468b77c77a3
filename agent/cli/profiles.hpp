#pragma once

#include <string>
#include <vector>

#include "cli/subcommands.hpp"
#include "profiles/catalog.hpp"

// What the subcommands that load profiles without a config share.
namespace panelfleet::cli {

void add_profiles_folder_flag(CLI::App& command, std::string& folder);

// The profile with this name or model, or all of them if it is empty.
Expected<std::vector<const profiles::Profile*>> profiles_named(const profiles::Catalog& catalog,
                                                               const std::string& name);

}  // namespace panelfleet::cli
