#include "cli/profiles.hpp"

#include <fmt/format.h>

#include "cli/output.hpp"
#include "cli/table.hpp"
#include "core/text.hpp"
#include "profiles/reference.hpp"

namespace panelfleet::cli {
namespace {

struct ProfilesFlags {
  std::string name;
  std::string folder;
  bool json = false;
  bool markdown = false;
};

void profiles_print_list(const std::vector<const profiles::Profile*>& all) {
  Table table({"PROFILE", "PORT", "SETTINGS", "PANELS", "MODELS"});
  for (const profiles::Profile* profile : all) {
    const v1::Profile& described = profile->description();
    table.add({profile->name(), std::to_string(profile->tcp_port()),
               std::to_string(described.settings_size()), described.description(),
               fmt::format("{}", fmt::join(described.models(), ", "))});
  }
  table.print();

  Table evidence({"PROFILE", "EVIDENCE"});
  for (const profiles::Profile* profile : all) {
    evidence.add({profile->name(), profile->description().evidence()});
  }
  fmt::print("\n");
  evidence.print();
}

void profiles_print_settings(const profiles::Profile& profile) {
  Table table({"SETTING", "GROUP", "ACCESS", "VALUES"});
  for (const auto& setting : profile.description().settings()) {
    table.add({setting.name(), setting.group(), profiles::access_of(setting),
               profiles::values_of(setting)});
  }
  table.print();
  const std::string& evidence = profile.description().evidence();
  if (!evidence.empty()) fmt::print("\nEvidence: {}.\n", evidence);
}

Exit show_profiles(const ProfilesFlags& flags) {
  const auto catalog = profiles::Catalog::load(flags.folder);
  if (!catalog) return report_error(Exit::bad_input, catalog.error());
  const auto chosen = profiles_named(*catalog, flags.name);
  if (!chosen) return report_error(Exit::bad_input, chosen.error());

  if (flags.json) {
    for (const auto* profile : *chosen) print_json(profile->description());
  } else if (flags.markdown) {
    fmt::print("{}", profiles::reference_page(*chosen));
  } else if (flags.name.empty()) {
    profiles_print_list(*chosen);
  } else {
    profiles_print_settings(*chosen->front());
  }
  return Exit::done;
}

}  // namespace

void add_profiles_folder_flag(CLI::App& command, std::string& folder) {
  command.add_option("--profiles", folder, "A folder of further profiles")->type_name("FOLDER");
}

Expected<std::vector<const profiles::Profile*>> profiles_named(const profiles::Catalog& catalog,
                                                               const std::string& name) {
  if (name.empty()) return catalog.all();
  if (const profiles::Profile* profile = catalog.find(name)) return std::vector{profile};
  std::vector<std::string> names;
  for (const profiles::Profile* profile : catalog.all()) names.push_back(profile->name());
  return fail("{} is not a profile or a model that one lists; the profiles are {}", quote(name),
              fmt::join(names, ", "));
}

void add_profiles(CLI::App& app) {
  auto flags = std::make_shared<ProfilesFlags>();
  CLI::App& command = *app.add_subcommand("profiles", "Show what each family of panels can do");
  command.add_option("name", flags->name, "A profile or a model")->type_name("NAME");
  add_profiles_folder_flag(command, flags->folder);
  auto* json = command.add_flag("--json", flags->json, "Print one Profile a line");
  command.add_flag("--markdown", flags->markdown, "Print the reference page")->excludes(json);
  command.footer(R"(Examples:
  panelfleet profiles                          the families
  panelfleet profiles QX4302                   every setting of one
  panelfleet profiles --profiles my-profiles   check your own profile files)");
  on_run(command, [flags] { return show_profiles(*flags); });
}

}  // namespace panelfleet::cli
