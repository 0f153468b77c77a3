#include <fmt/format.h>

#include <memory>

#include "cli/output.hpp"
#include "cli/rule_commands.hpp"
#include "cli/rule_flags.hpp"
#include "cli/table.hpp"
#include "config/schedule_file.hpp"
#include "core/light_names.hpp"
#include "core/target.hpp"
#include "schedule/canonical.hpp"
#include "schedule/wording.hpp"

namespace panelfleet::cli {
namespace {

using WantedSetting = v1::PanelState::WantedSetting;

struct PolicyFlags {
  RuleFlags rule;
  std::string from;
  std::string to;
  bool report_only = false;
};

Expected<v1::Policy> read_policy(const PolicyFlags& flags) {
  if (!flags.rule.file.empty()) return config::load_policy(flags.rule.file);
  if (flags.rule.settings.empty()) return fail("give a policy file, or settings with --set");
  Expected<v1::Policy> policy = rule_from<v1::Policy>(flags.rule);
  if (!policy) return policy;
  const Expected<Values> settings = rule_settings(flags.rule);
  if (!settings) return std::unexpected(settings.error());

  *policy->mutable_set() = *settings;
  policy->set_report_only(flags.report_only);
  if (!flags.from.empty() || !flags.to.empty() || !flags.rule.weekdays.empty()) {
    v1::Policy::Hours& hours = *policy->add_during();
    hours.mutable_days()->Assign(flags.rule.weekdays.begin(), flags.rule.weekdays.end());
    hours.set_from(flags.from.empty() ? "00:00" : flags.from);
    hours.set_to(flags.to.empty() ? "24:00" : flags.to);
  }
  return schedule::canonical(std::move(*policy));
}

std::string policy_hours_text(const v1::Policy& policy) {
  std::vector<std::string> texts;
  for (const v1::Policy::Hours& hours : policy.during()) {
    texts.push_back(schedule::hours_text(hours));
  }
  return texts.empty() ? "always" : fmt::to_string(fmt::join(texts, "; "));
}

std::string policy_options_text(const v1::Policy& policy) {
  std::vector<std::string> words;
  if (policy.priority() != 0) words.push_back(fmt::format("priority {}", policy.priority()));
  if (policy.report_only()) words.emplace_back("report only");
  return fmt::to_string(fmt::join(words, ", "));
}

// A state has `light_level` under the panel's own name for it.
const WantedSetting* find_wanted(const v1::PanelState& state, const std::string& setting,
                                 const std::string& cause) {
  std::vector<std::string> names{setting};
  for (const char* light : light_setting_names) names.push_back(own_setting_name(setting, light));
  const WantedSetting* of_another = nullptr;
  for (const std::string& name : names) {
    const auto found = state.wanted().settings().find(name);
    if (found == state.wanted().settings().end()) continue;
    if (found->second.cause() == cause) return &found->second;
    if (of_another == nullptr) of_another = &found->second;
  }
  return of_another;
}

std::string compliance_text(const v1::PanelState& state, const std::string& setting,
                            const std::string& cause) {
  if (state.has_maintenance()) return "in maintenance";
  const WantedSetting* wanted = find_wanted(state, setting, cause);
  if (wanted == nullptr) return "not in force now";
  if (wanted->cause() != cause) return "decided by " + wanted->cause();
  if (wanted->status() == WantedSetting::COMPLIES) return "complies";
  if (wanted->status() == WantedSetting::DIFFERS) return "differs";
  return wanted->status() == WantedSetting::LACKS ? "lacks it" : "unknown";
}

void print_policy(const v1::Policy& policy, const client::SiteMirror& site) {
  print_field("set", schedule::settings_text(policy.set()));
  print_field("during", policy_hours_text(policy));
  if (!policy.during().empty()) print_field("time zone", schedule::zone_text(policy.timezone()));
  print_field("options", policy_options_text(policy));
  if (site.health && site.health->policy_faults().contains(policy.name())) {
    print_field("cannot run", site.health->policy_faults().at(policy.name()));
  }

  std::map<std::pair<std::string, std::string>, std::vector<std::string>> groups;
  for (const auto& [id, panel] : site.panels) {
    if (!target_includes(policy.target(), panel)) continue;
    for (const auto& [setting, value] : policy.set()) {
      const std::string status =
          site.online() ? compliance_text(site.state_of(id), setting, "policy:" + policy.name())
                        : "unknown";
      groups[{setting, status}].push_back(id);
    }
  }
  Table table({"SETTING", "STATUS", "COUNT", "PANELS"});
  for (const auto& [group, ids] : groups) {
    table.add({group.first, group.second, std::to_string(ids.size()),
               fmt::to_string(fmt::join(ids, " "))});
  }
  print_stdout(groups.empty() ? "\nIt aims at no panel.\n" : "\n");
  if (!groups.empty()) table.print();
}

}  // namespace

void add_policy(CLI::App& app) {
  CLI::App& group = *app.add_subcommand("policy", "Keep settings right whenever panels are on");
  group.require_subcommand(1);
  group.footer(R"(Examples:
  panelfleet policy put --name shop-floor --tag signage --set source=hdmi1,remote_lock=locked
  panelfleet policy put --name evening --tag window --from 18:00 --to 22:00 --set light_level=40
  panelfleet policy put evening.yaml --dry-run
  panelfleet policy list
  panelfleet policy show shop-floor
  panelfleet policy delete evening)");

  const auto flags = std::make_shared<PolicyFlags>();
  RuleKind<v1::Policy> kind{.noun = "policy",
                            .stored = &client::SiteMirror::policies,
                            .topic = &client::MirroredTopics::policies,
                            .headings = {"SETTINGS", "DURING", "OPTIONS"},
                            .print = print_policy};
  kind.read = [flags]() -> Expected<client::Edit> {
    const Expected<v1::Policy> policy = read_policy(*flags);
    if (!policy) return std::unexpected(policy.error());
    client::Edit edit;
    *edit.mutable_put_policy() = *policy;
    return edit;
  };
  kind.deletion = [](const std::string& name) {
    client::Edit edit;
    edit.set_delete_policy(name);
    return edit;
  };
  kind.cells = [](const v1::Policy& policy) {
    return std::vector{schedule::settings_text(policy.set()), policy_hours_text(policy),
                       policy_options_text(policy)};
  };
  kind.add_flags = [flags](CLI::App& put) {
    add_rule_flags(put, flags->rule, "policy");
    instead_of_file(put,
                    put.add_option("--from", flags->from, "Only from this time, such as 18:00"));
    instead_of_file(put, put.add_option("--to", flags->to, "Only up to this time; default: 24:00"));
    instead_of_file(put, put.add_flag("--report-only", flags->report_only,
                                      "Raise WRONG_SETTING, and do not repair"));
  };
  add_rule_commands(group, kind);
}

}  // namespace panelfleet::cli
