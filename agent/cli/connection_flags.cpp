#include "cli/connection_flags.hpp"

#include <filesystem>

#include "config/config.hpp"
#include "config/file.hpp"
#include "config/running_up.hpp"
#include "core/broker_url.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

Expected<Destination> configured_destination(const ConnectionFlags& flags) {
  if (flags.config.empty() && !flags.urls.empty()) {
    return Destination{.mqtt = {.password = config::password_from_environment()}};
  }
  const bool from_up = flags.config.empty();
  const auto file = from_up ? config::running_up_config() : std::filesystem::path(flags.config);
  if (std::error_code ignored; from_up && !std::filesystem::exists(file, ignored)) {
    return fail(
        "no `panelfleet up` is running for this user; start one, or name a broker with "
        "--url mqtt://HOST or --config FILE");
  }
  const auto loaded = config::load_config(file, config::ConfigUse::client);
  if (!loaded) return std::unexpected(loaded.error());
  return Destination{
      .mqtt = loaded->mqtt,
      .site = loaded->site,
      .hint = from_up ? "That was the broker of `panelfleet up`, which seems to have ended." : ""};
}

Expected<> apply_mqtt_flags(const ConnectionFlags& flags, MqttOptions& mqtt) {
  const auto replace = [](auto& option, const auto& flag) {
    if (!flag.empty()) option = flag;
  };
  replace(mqtt.urls, flags.urls);
  replace(mqtt.username, flags.username);
  replace(mqtt.ca_file, flags.ca_file);
  replace(mqtt.cert_file, flags.cert_file);
  replace(mqtt.key_file, flags.key_file);
  replace(mqtt.base_topic, flags.base_topic);
  mqtt.client_id = config::guest_client_id(mqtt);
  if (!flags.client_id.empty()) {
    const auto id = config::parse_client_id(flags.client_id);
    if (!id) return fail("--client-id: {}", id.error());
    mqtt.client_id = *id;
  }

  if (mqtt.base_topic.find_first_of("+#") != std::string::npos) {
    return fail("--base-topic {} must not hold + or #", quote(mqtt.base_topic));
  }
  for (const std::string& url : mqtt.urls) {
    const auto broker = parse_broker_url(url);
    if (!broker) return fail("--url: {}", broker.error());
    if (!broker->tls && !(flags.ca_file.empty() && flags.cert_file.empty())) {
      return fail("certificates are for TLS, and {} has none; write mqtts://", quote(url));
    }
  }
  if (flags.password_file.empty()) return {};
  if (mqtt.username.empty()) return fail("--password-file needs --username");
  const auto bytes = config::read_file(flags.password_file);
  if (!bytes) return std::unexpected(bytes.error());
  const auto password = config::parse_password(*bytes, flags.password_file);
  if (!password) return std::unexpected(password.error());
  mqtt.password = *password;
  return {};
}

}  // namespace

void add_connection_flags(CLI::App& command, ConnectionFlags& flags) {
  const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
    return command.add_option(name, value, help)->type_name(type)->group("Connection");
  };
  add("--config", flags.config, "FILE", "Take the broker and the site from this config file");
  add("--url", flags.urls, "URL", "mqtt://HOST[:PORT] or mqtts://...; repeat it for failover")
      ->allow_extra_args(false);
  add("--site", flags.site, "NAME", "One site, or `all`; the default is the config's, else all");
  add("--username", flags.username, "NAME", "Log in to the broker as this user");
  add("--password-file", flags.password_file, "FILE", "Else PANELFLEET_MQTT_PASSWORD is used");
  add("--ca-file", flags.ca_file, "FILE", "The authority that signed the broker's certificate");
  add("--cert-file", flags.cert_file, "FILE", "A client certificate");
  add("--key-file", flags.key_file, "FILE", "Its key");
  add("--client-id", flags.client_id, "ID", "For a broker that requires a certain one");
  add("--base-topic", flags.base_topic, "TOPIC", "If it is not `panelfleet`");
  add("--timeout", flags.timeout, "TIME", "Stop waiting after this long with no result")
      ->capture_default_str();
}

Expected<Destination> find_destination(const ConnectionFlags& flags) {
  auto destination = configured_destination(flags);
  if (!destination) return destination;
  if (const auto applied = apply_mqtt_flags(flags, destination->mqtt); !applied) {
    return std::unexpected(applied.error());
  }
  if (fold(flags.site) == bus::all_sites) {
    destination->site.clear();
  } else if (!flags.site.empty()) {
    const auto site = config::parse_site(flags.site);
    if (!site) return fail("--site: {}", site.error());
    destination->site = *site;
  }
  const auto timeout = parse_duration(flags.timeout);
  if (!timeout) return fail("--timeout: {}", timeout.error());
  destination->timeout = *timeout;
  return destination;
}

}  // namespace panelfleet::cli
