#include "up/config_file.hpp"

#include <array>
#include <utility>

#include "config/file.hpp"
#include "config/yaml.hpp"
#include "core/text.hpp"

namespace panelfleet::up {
namespace {

// Each key with its remedy. A section stands for all its keys.
constexpr auto reserved_keys = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"site", "give --site NAME"},
    {"inventory", "name the file on the command line, or give --real"},
    {"database", "it is in the data folder, which --data chooses"},
    {"mqtt",
     "it runs its own broker, whose port --mqtt-port chooses. For another broker, run "
     "`panelfleet agent`"},
    {"console.listen", "give --listen ADDRESS:PORT"},
    {"console.users_file", "it is in the data folder, where `panelfleet console user` finds it"},
});

// Calls `visit` with each value and its full key, such as `mqtt.url`.
void for_each_key(const config::YamlNode& section, const std::string& prefix, const auto& visit) {
  for (const config::YamlNode& node : section.children) {
    const std::string key = prefix + fold(node.key);
    if (node.kind == config::YamlNode::Kind::map) {
      for_each_key(node, key + ".", visit);
    } else {
      visit(key, node);
    }
  }
}

}  // namespace

Expected<config::Config> load_config(const std::filesystem::path& file) {
  if (file.empty()) return config::Config{.inventory_editable = true};
  const auto bytes = config::read_file(file);
  if (!bytes) return std::unexpected(bytes.error());
  config::Problems problems(file);
  const auto root = config::parse_yaml(*bytes, problems);
  if (!root) return problems.report();

  bool editable_given = false;
  for_each_key(*root, "", [&](const std::string& key, const config::YamlNode& node) {
    if (key == "inventory_editable") editable_given = true;
    for (const auto& [name, remedy] : reserved_keys) {
      if (!(key + ".").starts_with(std::string(name) + ".")) continue;
      problems.add(node.line,
                   fmt::format("`up` sets {} itself, so leave it out; {}", quote(key), remedy));
    }
  });
  if (problems.any()) return problems.report();
  auto config = config::load_config(file, config::ConfigUse::client);
  if (config && !editable_given) config->inventory_editable = true;
  return config;
}

}  // namespace panelfleet::up
