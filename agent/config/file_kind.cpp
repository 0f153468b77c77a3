#include "config/file_kind.hpp"

#include <algorithm>

#include "config/config_keys.hpp"
#include "config/file.hpp"
#include "config/workbook.hpp"
#include "config/yaml.hpp"
#include "core/text.hpp"
#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::config {

FileKind guess_kind(std::string_view bytes, const std::filesystem::path& file) {
  const std::string extension = fold(file.extension().string());
  if (extension == ".csv" || extension == ".tsv" || is_workbook(bytes)) return FileKind::inventory;

  Problems ignored(file);
  const YamlNode root = parse_yaml(bytes.substr(0, max_file_size), ignored).value_or(YamlNode());
  int schedule_keys = 0;
  int policy_keys = 0;
  int client_keys = 0;
  int agent_keys = 0;
  for (const YamlNode& node : root.children) {
    const std::string key = fold(node.key);
    const auto is_section = [&](const ConfigKey& known) {
      return known.name.substr(0, known.name.find('.')) == key;
    };
    if (key == "site" || key == "mqtt" || key == "console" || key == "notify") {
      ++client_keys;
    } else if (std::ranges::any_of(config_keys(), is_section)) {
      ++agent_keys;
    } else {
      if (v1::Schedule::descriptor()->FindFieldByName(key) != nullptr) ++schedule_keys;
      if (v1::Policy::descriptor()->FindFieldByName(key) != nullptr) ++policy_keys;
    }
  }

  if (policy_keys > std::max(schedule_keys, client_keys + agent_keys)) return FileKind::policy;
  if (schedule_keys > client_keys + agent_keys) return FileKind::schedule;
  if (agent_keys > 0) return FileKind::agent_config;
  if (client_keys > 0) return FileKind::client_config;
  const bool yaml = extension == ".yaml" || extension == ".yml" || extension == ".json";
  return yaml ? FileKind::agent_config : FileKind::inventory;
}

}  // namespace panelfleet::config
