#include <algorithm>
#include <boost/json/parse.hpp>

#include "config/config.hpp"
#include "core/utf8.hpp"
#include "notify/formats.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

constexpr WallTime sending_time{std::chrono::sys_days(std::chrono::year(2027) / 1 / 4)};

bool is_one_ascii_line(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; });
}

void require_sound_mail(std::string_view mail) {
  size_t headers = 0;
  bool in_body = false;
  while (!mail.empty()) {
    std::string_view line = take_part(mail, '\n');
    require(line.ends_with('\r'), "a mail's lines end in CR LF");
    line.remove_suffix(1);
    require(line.size() <= 998 && is_one_ascii_line(line), "a mail is short lines of ASCII");
    in_body = in_body || line.empty();
    if (!in_body && !line.starts_with(' ')) ++headers;
  }
  require(headers == 9, "no text becomes a header");
}

void require_sound_webhook(const notify::TransferRequest& request, WebhookFormat format) {
  require(std::ranges::all_of(request.headers, is_one_ascii_line), "no text becomes a header");
  require_utf8(request.body);
  if (format == WebhookFormat::ntfy) {
    require(request.body.size() <= 4096, "ntfy takes it");
    return;
  }
  boost::json::error_code error;
  const boost::json::value body = boost::json::parse(request.body, error);
  require(!error, "a body is JSON");
  if (format == WebhookFormat::slack) {
    const std::string_view text = body.at_pointer("/blocks/0/text/text").as_string();
    require(text.size() <= 3000 && !text.contains('<'), "Slack takes it, and it mentions nobody");
  } else if (format == WebhookFormat::discord) {
    require(body.at("content").as_string().size() <= 2000, "Discord takes it");
  } else if (format == WebhookFormat::teams) {
    require(request.body.size() <= 14'000, "Teams takes it");
  }
}

void require_deliverable(const notify::News& news, const NotifyOptions& options) {
  for (const RouteOptions& route : options.routes) {
    const auto request = notify::to_request(news, route, options, sending_time);
    require(is_one_ascii_line(request.url), "a URL is one line");
    route.mail.empty() ? require_sound_webhook(request, route.format)
                       : require_sound_mail(request.body);
  }
}

}  // namespace

void config_file(std::string_view input) {
  const std::string_view text = take_part(input, '\f');
  // It is in each named file, and nowhere in the config.
  const std::string secret = fmt::format("{:x}", std::hash<std::string_view>()(text));
  const auto read = [&](const std::filesystem::path&) -> Expected<std::string> {
    return std::string(input) + secret;
  };
  for (const auto use : {config::ConfigUse::agent, config::ConfigUse::client}) {
    const auto parsed = config::parse_config(text, "/site.yaml", use, read);
    if (!parsed) {
      require_file_error(parsed.error(), "/site.yaml");
      require(!parsed.error().contains(secret), "an error shows no secret");
      continue;
    }
    require(parsed->poll.status > 0s && parsed->timeouts.reply > 0s, "no loop is busy");
    require(use == config::ConfigUse::client || config::parse_site(parsed->site) == parsed->site,
            "an agent has a site");
    require_deliverable({}, parsed->notify);
  }
}

void notification(std::string_view input) {
  if (!is_utf8(input)) return;  // Protobuf has checked that.
  notify::News news;
  const std::array lists{&news.raised, &news.cleared, &news.came_and_went};
  for (size_t i = 0; !input.empty(); ++i) {
    v1::AlertRecord& alert = lists.at(input.size() % lists.size())->emplace_back();
    alert.set_site("hq");
    alert.set_panel(i == 3 ? "" : fmt::format("p{}", i));
    alert.set_alert(i == 3 ? "POLICY_FAULT" : "UNREACHABLE");
    alert.set_name(std::string(take_part(input, '\f')));
    alert.set_detail(std::string(take_part(input, '\f')));
  }
  NotifyOptions options{.console_url = "https://screens.example.org",
                        .smtp = {.from = "screens@example.org"},
                        .routes = {{.mail = {"ops@example.org"}}}};
  using enum WebhookFormat;
  for (const WebhookFormat each : {json, slack, teams, discord, ntfy}) {
    options.routes.push_back({.format = each});
  }
  require_deliverable(news, options);
}

}  // namespace panelfleet::fuzz
