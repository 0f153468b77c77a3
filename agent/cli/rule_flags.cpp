#include "cli/rule_flags.hpp"

#include "core/text.hpp"

namespace panelfleet::cli {

CLI::Option* instead_of_file(CLI::App& command, CLI::Option* option) {
  return option->excludes(command.get_option("FILE"))->group("Instead of a file");
}

void add_rule_list(CLI::App& command, const char* name, std::vector<std::string>& values,
                   const char* help) {
  instead_of_file(command, command.add_option(name, values, help))
      ->delimiter(',')
      ->allow_extra_args(false);
}

void add_rule_flags(CLI::App& command, RuleFlags& flags, const std::string& noun) {
  command.add_option("FILE", flags.file, fmt::format("A {} in YAML or JSON", noun));
  const auto simple = std::bind_front(instead_of_file, std::ref(command));
  simple(command.add_option("--name", flags.name, fmt::format("The {}'s name", noun)));
  simple(command.add_option("--title", flags.title, "What people call it; any text"));
  add_rule_list(command, "--panel", flags.selection.panels, "A panel that it governs");
  simple(command.add_flag("--all", flags.selection.all, "Every panel"));
  for (CLI::Option* option : add_selection_flags(command, flags.selection)) simple(option);
  add_rule_list(command, "--set", flags.settings, "SETTING=VALUE, such as source=hdmi1");
  add_rule_list(command, "--weekdays", flags.weekdays,
                "Such as mon-fri or sat,sun; the default is every day");
  simple(command.add_option("--timezone", flags.timezone, "An IANA zone; default: the agent's"));
  simple(command.add_option("--priority", flags.priority, "The highest goes first"));
}

Expected<Values> rule_settings(const RuleFlags& flags) {
  Values settings;
  for (const std::string& setting : flags.settings) {
    if (!is_utf8(setting)) return fail("--set: {} is not UTF-8 text", quote(setting));
    const size_t equals = setting.find('=');
    if (equals == std::string::npos) {
      return fail("--set: {} has no value; write it like source=hdmi1", quote(setting));
    }
    settings[setting.substr(0, equals)] = text_value(setting.substr(equals + 1));
  }
  return settings;
}

Expected<v1::Target> rule_target(const RuleFlags& flags) {
  if (!flags.selection.empty()) return to_target(flags.selection);
  return fail("say which panels it governs, with --tag, --panel or --all");
}

}  // namespace panelfleet::cli
