#pragma once

#include "cli/blocking_connection.hpp"
#include "cli/selection.hpp"

// What `set` and `get` share.
namespace panelfleet::cli {

struct PanelCommandFlags {
  // Panels and settings, mixed.
  std::vector<std::string> words;
  SelectionFlags selection;
  bool force = false;
  bool json = false;
  ConnectionFlags connection;
};

void add_panel_command_flags(CLI::App& command, PanelCommandFlags& flags);

// Sends `command` to the selected panels, and prints their results.
Exit command_panels(const v1::Command& command, const PanelCommandFlags& flags);

}  // namespace panelfleet::cli
