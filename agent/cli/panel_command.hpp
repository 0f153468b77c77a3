#pragma once

#include "cli/blocking_connection.hpp"
#include "cli/selection.hpp"
#include "cli/time_flags.hpp"
#include "core/utf8.hpp"

// What the subcommands that send a command to panels share.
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

// How long a maintenance or a silence lasts, and why.
struct NotedPeriodFlags {
  std::string until;
  std::string note;
};

void add_noted_period_flags(CLI::App& command, NotedPeriodFlags& flags);

template <class Message>
Expected<> read_noted_period(const NotedPeriodFlags& flags, Message& message) {
  if (!is_utf8(flags.note)) return fail("--note: it is not UTF-8 text");
  message.set_note(flags.note);
  if (flags.until.empty()) return {};
  const Expected<WallTime> until = parse_future_time(flags.until);
  if (!until) return fail("--until: {}", until.error());
  *message.mutable_until() = to_timestamp(*until);
  return {};
}

}  // namespace panelfleet::cli
