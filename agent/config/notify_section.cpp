#include "config/notify_section.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "config/spelling.hpp"
#include "core/alert_guide.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

using ParseText = Expected<std::string> (*)(const std::string&);

bool is_visible_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c > ' ' && c <= '~'; });
}

Expected<std::string> parse_web_url(const std::string& text) {
  const std::string url = fold(text);
  const size_t host = url.starts_with("https://") ? 8 : 7;
  const bool valid = (url.starts_with("https://") || url.starts_with("http://")) &&
                     url.find_first_of("/?#", host) != host && url.size() > host;
  if (valid && is_visible_ascii(text) && url.find_first_of("<>|\"") == std::string::npos) {
    return text;
  }
  return fail("this is not a URL; write https://HOST/PATH, in ASCII and with no space");
}

Expected<std::string> parse_console_url(const std::string& text) {
  if (text.contains('@')) return fail("a link for everyone cannot hold a login");
  if (text.size() > 200) return fail("this is too long for a link; the most is 200 characters");
  return parse_web_url(text.substr(0, text.find('#')));
}

Expected<std::string> parse_smtp_url(const std::string& text) {
  if (text.contains('@')) return fail("a URL cannot hold a login; use username and password_file");
  std::string url = fold(text);
  if (url.ends_with('/')) url.pop_back();
  if (!url.starts_with("smtp://") && !url.starts_with("smtps://")) {
    return fail("{} is not a mail server's URL; write smtp://HOST:587, or smtps://HOST:465",
                quote(text));
  }
  const auto endpoint = parse_endpoint(url.substr(url.find("//") + 2), 25);
  if (!endpoint) return std::unexpected(endpoint.error());
  return url;
}

Expected<std::string> parse_mail_address(const std::string& text) {
  const bool valid = std::ranges::count(text, '@') == 1 && !text.starts_with('@') &&
                     !text.ends_with('@') && text.size() <= 254 && is_visible_ascii(text) &&
                     text.find_first_of("<>()[]\\,;:\"") == std::string::npos;
  if (valid) return text;
  return fail("{} is not a mail address; write it alone, like ops@example.org", quote(text));
}

Expected<std::string> parse_plain_name(const std::string& text) {
  if (is_name(fold(text))) return fold(text);
  return fail("{} is not a name; use 1 to 64 of a-z, 0-9, _ and -", quote(text));
}

Expected<std::string> parse_route_site(const std::string& text) {
  return fold(text) == "all" ? fail("for every site, leave `sites` out") : parse_site(text);
}

Expected<std::string> parse_alert_name(const std::string& text) {
  std::vector<std::string> known;
  for (const AlertGuide& guide : alert_guides()) {
    if (known.emplace_back(fold(guide.alert)) == fold(text)) return std::string(guide.alert);
  }
  return fail("{} is not an alert; {}", quote(text), suggest(text, known));
}

Expected<WebhookFormat> parse_webhook_format(const std::string& text) {
  // In the order of WebhookFormat.
  const std::vector<std::string> known{"json", "slack", "teams", "discord", "ntfy"};
  const auto found = std::ranges::find(known, fold(text));
  if (found != known.end()) return static_cast<WebhookFormat>(found - known.begin());
  return fail("{} is not a format; {}", quote(text), suggest(text, known));
}

// One map of the section. Asking for a key makes it a known one.
class KeyReader {
 public:
  KeyReader(const YamlNode& map, std::string path, Problems& problems)
      : map_(map), path_(std::move(path)), problems_(problems) {}

  // Null if it is not given.
  const YamlNode* find(const std::string& key) {
    if (!std::ranges::count(known_, key)) known_.push_back(key);
    const auto found = std::ranges::find_if(
        map_.children, [&](const YamlNode& node) { return fold(node.key) == key; });
    return found == map_.children.end() ? nullptr : &*found;
  }

  template <class Field, class Parse>
  void read(const std::string& key, Field& field, Parse parse) {
    if (const YamlNode* node = find(key)) store(key, *node, field, parse);
  }

  // A YAML list, or one scalar with commas in it.
  void read_list(const std::string& key, std::vector<std::string>& field, ParseText parse) {
    const YamlNode* node = find(key);
    if (node == nullptr || node->kind == YamlNode::Kind::empty) return;
    for (YamlNode item : node->items()) {
      const auto parts = split(item.text, ",");
      for (const std::string& part : parts.empty() ? std::vector{item.text} : parts) {
        item.text = part;
        store(key, item, field.emplace_back(), parse);
      }
    }
  }

  void refuse_unknown_keys() {
    if (map_.kind != YamlNode::Kind::map && map_.kind != YamlNode::Kind::empty) {
      refuse(fmt::format("this must hold keys, such as `{}:`", known_.front()));
      return;
    }
    for (const YamlNode& node : map_.children) {
      const std::string key = fold(node.key);
      if (find_known(key) == &node) continue;
      // A URL that stands by itself in braces is read as a key.
      const std::string shown = key.contains('/') ? "" : " " + quote(node.key);
      problems_.add(node.line,
                    find_known(key) != nullptr
                        ? fmt::format("{}.{}: given twice; keep one", path_, key)
                        : fmt::format("{}: unknown key{}; {}", path_, shown, suggest(key, known_)));
    }
  }

  void refuse(std::string_view problem) {
    problems_.add(map_.line, fmt::format("{}: {}", path_, problem));
  }

 private:
  const YamlNode* find_known(const std::string& key) {
    return std::ranges::count(known_, key) > 0 ? find(key) : nullptr;
  }

  template <class Field, class Parse>
  void store(const std::string& key, const YamlNode& node, Field& field, Parse parse) {
    const auto text = node.scalar();
    auto value = text ? parse(*text) : std::unexpected(text.error());
    if (value) {
      field = std::move(*value);
    } else {
      problems_.add(node.line, fmt::format("{}.{}: {}", path_, key, value.error()));
    }
  }

  const YamlNode& map_;
  std::string path_;
  Problems& problems_;
  std::vector<std::string> known_;
};

class NotifyParser {
 public:
  explicit NotifyParser(const ConfigValue& section) : section_(section) {}

  NotifyOptions parse() {
    KeyReader keys(section_.node, "notify", section_.problems);
    keys.read("console_url", options_.console_url, parse_console_url);
    keys.read("gather", options_.gather, parse_duration);
    keys.read("site_offline_after", options_.site_offline_after, parse_duration);
    keys.read("heartbeat_url", options_.heartbeat_url, parse_web_url);
    keys.read("state_file", options_.state_file, [&](auto& text) { return path(text); });
    const YamlNode* smtp = keys.find("smtp");
    if (smtp != nullptr) read_smtp(*smtp);
    if (const YamlNode* routes = keys.find("routes");
        routes != nullptr && routes->kind != YamlNode::Kind::empty) {
      for (const YamlNode& route : routes->items()) read_route(route, smtp != nullptr);
    }
    keys.refuse_unknown_keys();
    return options_;
  }

 private:
  void read_smtp(const YamlNode& node) {
    SmtpOptions& smtp = options_.smtp;
    KeyReader keys(node, "notify.smtp", section_.problems);
    keys.read("url", smtp.url, parse_smtp_url);
    keys.read("from", smtp.from, parse_mail_address);
    keys.read("username", smtp.username, [](auto& text) { return Expected<std::string>(text); });
    keys.read("password_file", smtp.password,
              [&](auto& text) { return secret(text, parse_password); });
    keys.read("ca_file", smtp.ca_file, [&](auto& text) { return readable_file(text); });
    keys.refuse_unknown_keys();
    if (!keys.find("url")) keys.refuse("'url' is missing; write `url: smtp://HOST:587`");
    if (!keys.find("from")) keys.refuse("'from' is missing; give the sender's address");
    if (!keys.find("username") != !keys.find("password_file")) {
      keys.refuse("a login needs both username and password_file");
    }
  }

  void read_route(const YamlNode& node, bool has_smtp) {
    RouteOptions& route = options_.routes.emplace_back();
    KeyReader keys(node, "notify.routes", section_.problems);
    keys.read("name", route.name, parse_plain_name);
    keys.read_list("mail", route.mail, parse_mail_address);
    keys.read("webhook", route.webhook, parse_web_url);
    keys.read("webhook_file", route.webhook, [&](auto& text) { return secret(text, webhook); });
    keys.read("format", route.format, parse_webhook_format);
    keys.read_list("sites", route.sites, parse_route_site);
    keys.read_list("tags", route.tags, parse_plain_name);
    keys.read_list("alerts", route.alerts, parse_alert_name);
    keys.refuse_unknown_keys();
    if (node.kind != YamlNode::Kind::map) return;

    if (!keys.find("name")) keys.refuse("'name' is missing; give each route one");
    if (!route.name.empty() && !route_names_.insert(route.name).second) {
      keys.refuse(fmt::format("two routes are named {}; rename one", quote(route.name)));
    }
    const std::array ways{!route.mail.empty(), keys.find("webhook") != nullptr,
                          keys.find("webhook_file") != nullptr};
    if (std::ranges::count(ways, true) != 1) {
      keys.refuse("a route needs exactly one of mail, webhook and webhook_file");
    } else if (!route.mail.empty() && keys.find("format")) {
      keys.refuse("format is for webhooks; leave it out of a route for mail");
    }
    if (!route.mail.empty() && !has_smtp) keys.refuse("mail needs a server; add notify.smtp");
  }

  Expected<std::filesystem::path> path(const std::string& text) const {
    if (text.starts_with("~/")) return fail("~ is not expanded here; write the whole path");
    if (text.contains("://")) return fail("this must name a file, and not be a URL");
    return section_.folder / text;
  }

  Expected<std::filesystem::path> readable_file(const std::string& text) const {
    auto file = path(text);
    if (!file) return file;
    if (const auto bytes = section_.read(*file); !bytes) return std::unexpected(bytes.error());
    return file;
  }

  using ParseSecret = Expected<std::string> (*)(std::string_view, const std::filesystem::path&);

  static Expected<std::string> webhook(std::string_view bytes, const std::filesystem::path& file) {
    const auto line = parse_password(bytes, file);
    auto url = line ? parse_web_url(std::string(trim(*line))) : line;
    if (url) return url;
    return fail("{}: the file must hold the URL alone, as https://HOST/PATH", file.string());
  }

  Expected<std::string> secret(const std::string& text, ParseSecret parse_secret) {
    const auto file = path(text);
    if (!file) return std::unexpected(file.error());
    const auto bytes = section_.read(*file);
    if (bytes) return parse_secret(*bytes, *file);
    std::string& unreadable = options_.unreadable_secrets;
    unreadable += fmt::format("{}notify: {}", unreadable.empty() ? "" : "\n", bytes.error());
    return "";
  }

  const ConfigValue& section_;
  NotifyOptions options_;
  std::set<std::string> route_names_;
};

}  // namespace

NotifyOptions read_notify_section(const ConfigValue& section) {
  return NotifyParser(section).parse();
}

}  // namespace panelfleet::config
