#include <fmt/format.h>

#include <memory>

#include "cli/inventory_command.hpp"
#include "cli/output.hpp"
#include "cli/profiles.hpp"
#include "config/file.hpp"
#include "config/inventory_import.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {

struct PanelImportFlags {
  InventoryFlags inventory;
  std::string file;
  std::string profiles;
  std::vector<std::string> columns;
  std::vector<std::string> models;
  config::ImportChoices choices;
};

namespace {

Expected<> read_import_pairs(std::string_view flag, const std::vector<std::string>& pairs,
                             std::map<std::string, std::string>& choices) {
  for (const std::string& pair : pairs) {
    const size_t sign = pair.rfind('=');
    if (sign == std::string::npos) return fail("{}: {} has no =", flag, quote(pair));
    choices[std::string(trim(pair.substr(0, sign)))] = fold(pair.substr(sign + 1));
  }
  return {};
}

// Says what is wrong or open, with the flag that settles it.
void print_import_questions(const config::ImportPlan& plan) {
  for (const std::string& warning : plan.warnings) print_stderr("warning: " + warning);
  for (const std::string& problem : plan.problems) print_stderr(problem);
  if (plan.sheets.size() > 1) {
    print_stderr(fmt::format("This is the sheet {}; --sheet chooses from {}.", quote(plan.sheet),
                             fmt::join(plan.sheets, ", ")));
  }
  std::vector<std::string> unknown;
  for (const config::ImportPlan::FileColumn& column : plan.columns) {
    if (column.unknown) unknown.push_back(quote(column.header));
  }
  if (!unknown.empty()) {
    print_stderr(fmt::format("Kept as labels: {}.", fmt::join(unknown, ", ")));
  }
  if (!unknown.empty() || !plan.missing_columns.empty()) {
    print_stderr(fmt::format("--column HEADER=MEANING reads a column as one of {}.",
                             fmt::join(config::column_meanings(), ", ")));
  }
  if (!plan.unknown_models.empty()) {
    print_stderr(fmt::format("--model {} chooses a profile; `panelfleet profiles` lists them.",
                             quote(plan.unknown_models.front().model + "=PROFILE")));
  }
}

Exit run_panel_import(PanelImportFlags flags) {
  Expected<> read = read_import_pairs("--column", flags.columns, flags.choices.columns);
  if (read) read = read_import_pairs("--model", flags.models, flags.choices.profiles);
  if (!read) return report_error(Exit::bad_input, read.error());
  const auto bytes = config::read_file(flags.file, config::max_inventory_size);
  if (!bytes) return report_error(Exit::bad_input, bytes.error());
  const auto catalog = profiles::Catalog::load(flags.profiles);
  if (!catalog) return report_error(Exit::bad_input, catalog.error());

  const auto connection = BlockingConnection::open(flags.inventory.connection, {.panels = true});
  if (!connection) return connection.error();
  const auto present = only_inventory((*connection)->fleet());
  if (!present) return present.error();

  const config::ImportPlan plan =
      config::plan_import(*bytes, flags.file, present->rows, flags.choices, *catalog);
  print_import_questions(plan);
  if (!plan.problems.empty()) return Exit::bad_input;
  const std::string counts =
      fmt::format("{} to add, {} to change, {} to remove, {} unchanged", plan.added.size(),
                  plan.changed.size(), plan.removed.size(), plan.unchanged.size());
  flags.inventory.json ? print_stderr(counts) : print_stdout(counts + '\n');
  if (plan.added.empty() && plan.changed.empty() && plan.removed.empty()) return Exit::done;
  return send_inventory_edit(**connection, *present, plan.put_panels(), plan.delete_panels(),
                             flags.inventory);
}

}  // namespace

void add_panel_import(CLI::App& group) {
  CLI::App& command = *group.add_subcommand("import", "Add and change rows from a CSV or workbook");
  const auto flags = std::make_shared<PanelImportFlags>();
  command.add_option("FILE", flags->file, "The CSV or .xlsx file")->required();
  command.add_option("--column", flags->columns, "What a column holds, such as Standort=tags")
      ->type_name("HEADER=MEANING")
      ->allow_extra_args(false);
  command.add_option("--model", flags->models, "The profile for a model that is not known")
      ->type_name("MODEL=PROFILE")
      ->allow_extra_args(false);
  command.add_option("--sheet", flags->choices.sheet, "The workbook's sheet to read");
  command.add_flag("--remove-missing", flags->choices.remove_missing,
                   "Also remove the panels that the file lacks");
  command.add_flag("--dry-run", flags->inventory.dry_run, "Only say what would change");
  add_profiles_folder_flag(command, flags->profiles);
  add_inventory_flags(command, flags->inventory);
  on_run(command, [flags] { return run_panel_import(*flags); });
}

}  // namespace panelfleet::cli
