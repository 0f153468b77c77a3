#include <fmt/format.h>

#include <memory>
#include <set>

#include "cli/output.hpp"
#include "cli/subcommands.hpp"
#include "config/config.hpp"
#include "config/file.hpp"
#include "config/file_kind.hpp"
#include "config/inventory.hpp"
#include "config/inventory_path.hpp"
#include "config/schedule_file.hpp"
#include "core/text.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::cli {
namespace {

struct CheckFlags {
  std::string file;
  std::string profiles;
  bool json = false;
};

// The labels are named because a misspelt header becomes one.
std::string check_summary(const config::Inventory& panels) {
  std::set<std::string> lines;
  std::set<std::string> tags;
  std::set<std::string> labels;
  for (const v1::Panel& panel : panels) {
    lines.insert(panel.address());
    tags.insert(panel.tags().begin(), panel.tags().end());
    for (const auto& [label, text] : panel.labels()) labels.insert(label);
  }
  std::string summary =
      fmt::format("{} on {}", counted(panels.size(), "panel"), counted(lines.size(), "line"));
  if (!tags.empty()) summary += fmt::format("\n  tags: {}", fmt::join(tags, ", "));
  if (!labels.empty()) summary += fmt::format("\n  kept as labels: {}", fmt::join(labels, ", "));
  return summary;
}

Expected<> check_inventory(const config::Config& site, bool json) {
  const auto catalog = profiles::Catalog::load(site.profiles);
  if (!catalog) return std::unexpected(catalog.error());
  auto file = config::load_inventory_file(site.inventory, *catalog);
  if (!file) return std::unexpected(file.error());
  for (const std::string& warning : file->warnings) fmt::print(stderr, "warning: {}\n", warning);

  if (!json) {
    fmt::print("{}: a valid inventory of {}\n", site.inventory.string(),
               check_summary(file->panels));
    if (!file->table.sheet.empty()) fmt::print("  from the sheet: {}\n", file->table.sheet);
    return {};
  }
  for (v1::Panel& panel : file->panels) {
    panel.set_site(site.site);
    print_json(panel);
  }
  return {};
}

Expected<> check_config(const CheckFlags& flags, config::ConfigUse reader) {
  auto site = config::load_config(flags.file, reader);
  if (!site) return std::unexpected(site.error());
  if (const auto& fault = site->notify.unreadable_secrets; !fault.empty()) return fail("{}", fault);
  const bool agent = reader == config::ConfigUse::agent;
  if (!flags.json) {
    fmt::print("{}: a valid config for {}\n", flags.file,
               agent ? "the site " + site->site
                     : "the console and commands; an agent also needs `site` and `inventory`");
  }
  if (!agent) return {};
  site->inventory = config::inventory_in_use(site->inventory);
  if (std::error_code ignored; site->inventory_editable && !exists(site->inventory, ignored)) {
    fmt::print(stderr, "warning: {} does not exist; the first edit makes it\n",
               site->inventory.string());
    return {};
  }
  return check_inventory(*site, flags.json);
}

Expected<> check_schedule(const CheckFlags& flags) {
  const auto schedule = config::load_schedule(flags.file);
  if (!schedule) return std::unexpected(schedule.error());
  if (flags.json) {
    print_json(*schedule);
  } else {
    fmt::print("{}: a valid schedule, {}, with {} and {}\n", flags.file, schedule->name(),
               counted(schedule->windows_size(), "window"),
               counted(schedule->exceptions_size(), "exception"));
  }
  return {};
}

Expected<> check_policy(const CheckFlags& flags) {
  const auto policy = config::load_policy(flags.file);
  if (!policy) return std::unexpected(policy.error());
  if (flags.json) {
    print_json(*policy);
  } else {
    fmt::print("{}: a valid policy, {}, with {}\n", flags.file, policy->name(),
               counted(policy->set().size(), "setting"));
  }
  return {};
}

Expected<> check_file(const CheckFlags& flags) {
  const auto bytes = config::read_file(flags.file, config::max_inventory_size);
  // A file that cannot be read goes by its name, and its loader says what is wrong.
  switch (config::guess_kind(bytes.value_or(""), flags.file)) {
    case config::FileKind::agent_config:
      return check_config(flags, config::ConfigUse::agent);
    case config::FileKind::client_config:
      return check_config(flags, config::ConfigUse::client);
    case config::FileKind::schedule:
      return check_schedule(flags);
    case config::FileKind::policy:
      return check_policy(flags);
    case config::FileKind::inventory:
      break;
  }
  return check_inventory({.inventory = flags.file, .profiles = flags.profiles}, flags.json);
}

}  // namespace

void add_check(CLI::App& app) {
  const auto flags = std::make_shared<CheckFlags>();
  CLI::App& command =
      *app.add_subcommand("check", "Validate a config, inventory, schedule or policy");
  command
      .add_option("FILE", flags->file,
                  "A config (with its inventory), inventory, schedule or policy")
      ->required();
  command
      .add_option("--profiles", flags->profiles, "A folder of further profiles for an inventory")
      ->type_name("FOLDER");
  command.add_flag("--json", flags->json,
                   "Print the panels one a line, or the schedule or policy, as read");
  command.footer(R"(Examples:
  panelfleet check /etc/panelfleet/panelfleet.yaml
  panelfleet check panels.xlsx --json
  panelfleet check opening-hours.yaml)");
  on_run(command, [flags] {
    const auto checked = check_file(*flags);
    return checked ? Exit::done : report_error(Exit::bad_input, checked.error());
  });
}

}  // namespace panelfleet::cli
