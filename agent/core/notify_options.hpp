#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/time.hpp"

// The `notify` section of the config file; docs/reference/notifications.md explains the keys.
namespace panelfleet {

struct SmtpOptions {
  std::string url;
  std::string from;
  std::string username;
  std::string password;
  std::filesystem::path ca_file;
};

enum class WebhookFormat { json, slack, teams, discord, ntfy };

struct RouteOptions {
  std::string name;
  // A route has either recipients or a webhook, whose URL is a secret.
  std::vector<std::string> mail;
  std::string webhook;
  WebhookFormat format = WebhookFormat::json;
  // An empty filter lets everything through.
  std::vector<std::string> sites;
  std::vector<std::string> tags;
  std::vector<std::string> alerts;
};

struct NotifyOptions {
  std::string console_url;
  Duration gather = 60s;
  Duration site_offline_after = 2min;
  std::string heartbeat_url;
  std::filesystem::path state_file;
  SmtpOptions smtp;
  std::vector<RouteOptions> routes;
  // Why the files of some secrets could not be read. That stops only the commands that send: the
  // others may run as users who are not meant to read them.
  std::string unreadable_secrets;
};

}  // namespace panelfleet
