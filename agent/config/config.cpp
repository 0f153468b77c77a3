#include "config/config.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>

#include "config/config_keys.hpp"
#include "config/file.hpp"
#include "config/problems.hpp"
#include "config/yaml.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

// The keys right under `prefix`, which is empty or a section's name and a dot.
std::vector<std::string> keys_under(std::string_view prefix) {
  std::vector<std::string> names;
  for (const ConfigKey& key : config_keys()) {
    if (!key.name.starts_with(prefix)) continue;
    const std::string_view rest = key.name.substr(prefix.size());
    const std::string name(rest.substr(0, rest.find('.')));
    if (names.empty() || names.back() != name) names.push_back(name);
  }
  return names;
}

std::string remedy_for_key(const std::string& prefix, const std::string& name) {
  if (name == "password") {
    return "did you mean 'password_file'? A password goes in a file of its own, or in the "
           "environment variable PANELFLEET_MQTT_PASSWORD";
  }
  for (const ConfigKey& key : config_keys()) {
    if (key.name == name) return "it belongs at the top, with no indentation";
    if (key.name.ends_with("." + name)) {
      return fmt::format("indent it under '{}:'", key.name.substr(0, key.name.find('.')));
    }
  }
  return suggest(name, keys_under(prefix));
}

class ConfigParser {
 public:
  ConfigParser(std::filesystem::path folder, const ReadFile& read, Problems& problems)
      : folder_(std::move(folder)), read_(read), problems_(problems) {}

  Config parse(const YamlNode& root, ConfigUse reader) {
    read_section(root, "");
    if (reader == ConfigUse::agent) {
      if (root.children.empty()) problems_.add(0, "the file is empty");
      require("site", "name this agent with a line like `site: hq`");
      require("inventory", "list its panels with a line like `inventory: panels.csv`");
    }
    require_together("mqtt.key_file", "mqtt.cert_file");
    require_together("mqtt.password_file", "mqtt.username");
    if (config_.database.empty() && !config_.site.empty()) {
      config_.database = folder_ / (config_.site + ".db");
    }
    return config_;
  }

 private:
  void read_section(const YamlNode& section, const std::string& prefix) {
    for (const YamlNode& node : section.children) {
      const std::string name = prefix + fold(node.key);
      const auto key = std::ranges::find(config_keys(), name, &ConfigKey::name);
      const auto inner = keys_under(name + ".");
      if (key != config_keys().end()) {
        read_value(*key, node);
      } else if (inner.empty()) {
        problems_.add(node.line, fmt::format("unknown key {}; {}", quote(prefix + node.key),
                                             remedy_for_key(prefix, fold(node.key))));
      } else if (node.kind == YamlNode::Kind::map || node.kind == YamlNode::Kind::empty) {
        read_section(node, name + ".");
      } else {
        problems_.add(node.line, fmt::format("{} is a section; indent keys such as `{}:` under it",
                                             name, inner.front()));
      }
    }
  }

  void read_value(const ConfigKey& key, const YamlNode& node) {
    const bool first = lines_.emplace(key.name, node.line).second;
    const ConfigValue value{.node = node, .folder = folder_, .read = read_, .problems = problems_};
    const auto stored = first ? key.store(config_, value) : fail("given twice; keep one");
    if (!stored) problems_.add(node.line, fmt::format("{}: {}", key.name, stored.error()));
  }

  void require(std::string_view key, std::string_view remedy) {
    if (!lines_.contains(key)) problems_.add(0, fmt::format("'{}' is missing; {}", key, remedy));
  }

  void require_together(std::string_view given, std::string_view needed) {
    if (!lines_.contains(given) || lines_.contains(needed)) return;
    problems_.add(lines_[given], fmt::format("{} is of no use without {}; add it", given, needed));
  }

  std::filesystem::path folder_;
  const ReadFile& read_;
  Problems& problems_;
  Config config_;
  std::map<std::string_view, int> lines_;
};

}  // namespace

Expected<Config> parse_config(std::string_view bytes, const std::filesystem::path& file,
                              ConfigUse reader, const ReadFile& read) {
  Problems problems(file);
  const auto root = parse_yaml(bytes, problems);
  if (!root) return problems.report();
  std::error_code ignored;
  ConfigParser parser(absolute(file, ignored).parent_path(), read, problems);
  return problems.value_or_report(parser.parse(*root, reader));
}

Expected<Config> load_config(const std::filesystem::path& file, ConfigUse reader) {
  const auto bytes = read_file(file);
  if (!bytes) return std::unexpected(bytes.error());
  auto config = parse_config(*bytes, file, reader, [](auto& named) { return read_file(named); });
  if (config && config->mqtt.password.empty()) config->mqtt.password = password_from_environment();
  return config;
}

Expected<std::string> parse_site(std::string_view text) {
  std::string site = fold(text);
  if (site == "all") return fail("'all' stands for every site; choose another name");
  if (is_name(site)) return site;
  return fail("{} cannot name a site; use 1 to 64 of a-z, 0-9, _ and -", quote(text));
}

Expected<std::string> parse_client_id(std::string_view text) {
  constexpr size_t max_bytes = 256;
  const bool plain =
      std::ranges::all_of(text, [](char byte) { return byte >= ' ' && byte <= '~'; });
  if (plain && !trim(text).empty() && text.size() <= max_bytes) return std::string(text);
  return fail("{} cannot be a client id; use 1 to {} printable ASCII characters", quote(text),
              max_bytes);
}

std::string guest_client_id(const MqttOptions& mqtt) {
  return mqtt.client_id.empty() ? "" : mqtt.client_id + "-" + random_hex(8);
}

Expected<std::string> parse_password(std::string_view bytes, const std::filesystem::path& file) {
  bytes = without_byte_order_mark(bytes);
  bytes = bytes.substr(0, bytes.find_last_not_of("\r\n") + 1);
  if (!bytes.empty() && !bytes.contains('\n') && !bytes.contains('\0')) return std::string(bytes);
  return fail("{}: the file must hold the password alone, as one line of UTF-8", file.string());
}

std::string password_from_environment() {
  const char* password = std::getenv("PANELFLEET_MQTT_PASSWORD");
  return password != nullptr ? password : "";
}

}  // namespace panelfleet::config
