#include "config/config_keys.hpp"

#include <array>

#include "config/notify_section.hpp"
#include "config/spelling.hpp"
#include "core/broker_url.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

using Path = std::filesystem::path;

template <class Field, class T>
Expected<> assign_or_fail(Field& field, Expected<T> value) {
  if (!value) return std::unexpected(std::move(value.error()));
  field = std::move(*value);
  return {};
}

// Reads a scalar's text with `parse`.
template <class Parse>
auto parsed(const YamlNode& node, Parse parse) -> decltype(parse(std::string())) {
  const auto text = node.scalar();
  if (!text) return std::unexpected(text.error());
  return parse(*text);
}

Expected<Path> as_path(const ConfigValue& entry) {
  return parsed(entry.node, [&](const std::string& text) -> Expected<Path> {
    if (text.starts_with("~/")) return fail("~ is not expanded here; write the whole path");
    return entry.folder / text;
  });
}

Expected<Path> as_readable_file(const ConfigValue& entry) {
  auto path = as_path(entry);
  if (!path) return path;
  if (const auto bytes = entry.read(*path); !bytes) return std::unexpected(bytes.error());
  return path;
}

Expected<std::string> as_password(const ConfigValue& entry) {
  const auto path = as_path(entry);
  if (!path) return std::unexpected(path.error());
  const auto bytes = entry.read(*path);
  return bytes ? parse_password(*bytes, *path) : bytes;
}

Expected<Pins> as_pins(const ConfigValue& entry) {
  const auto path = as_path(entry);
  if (!path) return std::unexpected(path.error());
  const auto bytes = entry.read(*path);
  if (!bytes) return std::unexpected(bytes.error());
  return Pins::parse(*bytes);
}

Expected<Duration> as_duration(const ConfigValue& entry, Duration minimum) {
  auto duration = parsed(entry.node, parse_duration);
  if (!duration || *duration >= minimum) return duration;
  return fail("{} is too short; the least is {}", quote(entry.node.text), format_duration(minimum));
}

Expected<Endpoint> as_endpoint(const ConfigValue& entry, uint16_t default_port) {
  return parsed(entry.node,
                [=](const std::string& text) { return parse_endpoint(text, default_port); });
}

Expected<int> as_temperature(const ConfigValue& entry) {
  auto degrees = entry.node.integer();
  if (!degrees || (*degrees >= 1 && *degrees <= 150)) return degrees;
  return fail("{} is out of range; give degrees Celsius from 1 to 150", *degrees);
}

Expected<std::string> parse_topic(const std::string& text) {
  const bool valid = text.size() <= 256 && text.find_first_of("+#\n\t") == std::string::npos &&
                     !text.contains('\0') && !text.contains("//") && !text.starts_with('$') &&
                     !text.starts_with('/') && !text.ends_with('/');
  if (valid) return text;
  return fail("{} cannot be a topic; use no +, # or $, and a / only between words", quote(text));
}

Expected<std::string> canonical_broker_url(const std::string& text) {
  const auto broker = parse_broker_url(text);
  if (!broker) return std::unexpected(broker.error());
  return to_url(*broker);
}

Expected<std::string> parse_host_header(const std::string& text) {
  if (parse_endpoint(text, 1)) return fold(text);
  return fail("{} is not a host; write a name alone, such as panels.example.com", quote(text));
}

Expected<std::string> parse_encoding(const std::string& text) {
  std::string name = fold(text);
  if (name == "json" || name == "protobuf") return name;
  return fail("{} is not an encoding; use json, protobuf or both", quote(text));
}

// A YAML list, or one scalar with commas in it.
Expected<std::vector<std::string>> as_list(const ConfigValue& entry,
                                           Expected<std::string> (*parse)(const std::string&)) {
  std::vector<std::string> values;
  for (const YamlNode& item : entry.node.items()) {
    const auto text = item.scalar();
    if (!text) return std::unexpected(text.error());
    for (const std::string& part : text->contains('@') ? std::vector{*text} : split(*text, ",")) {
      if (auto stored = assign_or_fail(values.emplace_back(), parse(part)); !stored) {
        return std::unexpected(stored.error());
      }
    }
  }
  return values;
}

Expected<> store_urls(Config& config, const ConfigValue& entry) {
  auto stored = assign_or_fail(config.mqtt.urls, as_list(entry, canonical_broker_url));
  if (stored && config.mqtt.urls.empty()) return fail("no URL is given; write mqtt://HOST:PORT");
  return stored;
}

Expected<> store_encodings(Config& config, const ConfigValue& entry) {
  const auto names = as_list(entry, parse_encoding);
  if (!names) return std::unexpected(names.error());
  if (names->empty()) return fail("no encoding is given; use json, protobuf or both");
  config.mqtt.json = config.mqtt.protobuf = false;
  for (const auto& name : *names) (name == "json" ? config.mqtt.json : config.mqtt.protobuf) = true;
  return {};
}

// A key is spelled as the member of Config that it sets, unless it is listed with its own name.
#define PANELFLEET_NAMED_KEY(name, member, value)        \
  ConfigKey {                                            \
    name, [](Config& config, const ConfigValue& entry) { \
      return assign_or_fail(config.member, value);       \
    }                                                    \
  }
#define PANELFLEET_KEY(member, value) PANELFLEET_NAMED_KEY(#member, member, value)

constexpr std::array all_config_keys{
    PANELFLEET_KEY(site, parsed(entry.node, parse_site)),
    PANELFLEET_KEY(inventory, as_path(entry)),
    PANELFLEET_KEY(inventory_editable, entry.node.boolean()),
    PANELFLEET_KEY(database, as_path(entry)),
    PANELFLEET_KEY(profiles, as_path(entry)),
    PANELFLEET_NAMED_KEY("pins_file", pins, as_pins(entry)),
    ConfigKey{.name = "mqtt.url", .store = store_urls},
    PANELFLEET_KEY(mqtt.base_topic, parsed(entry.node, parse_topic)),
    PANELFLEET_KEY(mqtt.client_id, parsed(entry.node, parse_client_id)),
    PANELFLEET_KEY(mqtt.username, entry.node.scalar()),
    PANELFLEET_NAMED_KEY("mqtt.password_file", mqtt.password, as_password(entry)),
    PANELFLEET_KEY(mqtt.ca_file, as_readable_file(entry)),
    PANELFLEET_KEY(mqtt.cert_file, as_readable_file(entry)),
    PANELFLEET_KEY(mqtt.key_file, as_readable_file(entry)),
    ConfigKey{.name = "mqtt.encodings", .store = store_encodings},
    PANELFLEET_KEY(poll.status, as_duration(entry, 10ms)),
    PANELFLEET_KEY(poll.health, as_duration(entry, 10ms)),
    PANELFLEET_KEY(poll.settings, as_duration(entry, 10ms)),
    PANELFLEET_KEY(timeouts.reply, as_duration(entry, 10ms)),
    PANELFLEET_KEY(timeouts.boot, as_duration(entry, 10ms)),
    PANELFLEET_KEY(alerts.max_temperature_c, as_temperature(entry)),
    PANELFLEET_KEY(alerts.unreachable_after, as_duration(entry, 0s)),
    PANELFLEET_KEY(alerts.no_signal_after, as_duration(entry, 0s)),
    PANELFLEET_KEY(alerts.quiet_time, as_duration(entry, 10ms)),
    PANELFLEET_KEY(history.keep, as_duration(entry, 1h)),
    PANELFLEET_KEY(wake_on_lan.address, as_endpoint(entry, 9)),
    PANELFLEET_KEY(schedules.clock_wait, as_duration(entry, 0s)),
    PANELFLEET_KEY(home_assistant.enabled, entry.node.boolean()),
    PANELFLEET_KEY(home_assistant.discovery_prefix, parsed(entry.node, parse_topic)),
    PANELFLEET_KEY(home_assistant.birth_topic, parsed(entry.node, parse_topic)),
    PANELFLEET_KEY(console.listen, as_endpoint(entry, 8080)),
    PANELFLEET_KEY(console.users_file, as_path(entry)),
    PANELFLEET_KEY(console.hosts, as_list(entry, parse_host_header)),
    PANELFLEET_KEY(notify, Expected<NotifyOptions>(read_notify_section(entry))),
};

#undef PANELFLEET_KEY
#undef PANELFLEET_NAMED_KEY

}  // namespace

std::span<const ConfigKey> config_keys() { return all_config_keys; }

}  // namespace panelfleet::config
