#include "storage/backup.hpp"

#include <fmt/core.h>

#include <memory>

#include "cli/subcommands.hpp"
#include "config/config.hpp"

namespace panelfleet::cli {
namespace {

struct BackupArguments {
  std::string config;
  std::string database;
  std::string destination;
  bool force = false;
};

Expected<std::filesystem::path> backup_source(const BackupArguments& arguments) {
  if (!arguments.database.empty()) return arguments.database;
  if (arguments.config.empty()) return fail("say what to copy, with --config or --database");
  const auto loaded = config::load_config(arguments.config, config::ConfigUse::agent);
  if (!loaded) return std::unexpected(loaded.error());
  return loaded->database;
}

Exit run_backup(const BackupArguments& arguments) {
  const auto source = backup_source(arguments);
  if (!source) return report_error(Exit::bad_input, source.error());
  const auto copied = storage::back_up(*source, arguments.destination, arguments.force);
  if (!copied) return report_error(Exit::bad_input, copied.error());
  fmt::print("Copied {} to {}\n", source->string(), arguments.destination);
  return Exit::done;
}

}  // namespace

void add_backup(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("backup", "Copy a site's database, even while it runs");
  const auto arguments = std::make_shared<BackupArguments>();
  command.add_option("destination", arguments->destination, "The file to make")->required();
  auto* config = command.add_option("-c,--config", arguments->config, "The agent's config");
  config->type_name("FILE");
  command.add_option("--database", arguments->database, "The database, in place of a config")
      ->type_name("FILE")
      ->excludes(config);
  command.add_flag("--force", arguments->force, "Replace the destination if it exists");
  command.footer(R"(Examples:
  panelfleet backup --config agent.yaml hq-monday.db
  panelfleet backup --database hq.db --force /mnt/backups/hq.db

To restore: stop the agent, move the database aside together with its -wal and -shm files,
copy the backup to its place, and start the agent.)");
  on_run(command, [arguments] { return run_backup(*arguments); });
}

}  // namespace panelfleet::cli
