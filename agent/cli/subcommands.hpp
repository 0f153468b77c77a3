#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <string_view>

namespace panelfleet::cli {

enum class Exit { done = 0, failed = 1, bad_input = 2 };

// Makes `action` what `command` does. Its result is the program's exit status.
void on_run(CLI::App& command, std::function<Exit()> action);

// Prints `message` on standard error and returns `status`.
Exit report_error(Exit status, std::string_view message);

// Each of these is in the file of its name.
void add_up(CLI::App& app);
void add_agent(CLI::App& app);
void add_console(CLI::App& app);
void add_notify(CLI::App& app);
void add_status(CLI::App& app);
void add_get(CLI::App& app);
void add_set(CLI::App& app);
void add_maintenance(CLI::App& app);
void add_silence(CLI::App& app);
void add_release(CLI::App& app);
void add_history(CLI::App& app);
void add_report(CLI::App& app);
void add_watch(CLI::App& app);
void add_schedule(CLI::App& app);
void add_policy(CLI::App& app);
void add_panel(CLI::App& app);
void add_check(CLI::App& app);
void add_probe(CLI::App& app);
void add_profiles(CLI::App& app);
void add_simulate(CLI::App& app);
void add_backup(CLI::App& app);

}  // namespace panelfleet::cli
