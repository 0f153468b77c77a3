#include "notify/formats.hpp"

#include <fmt/format.h>

#include <boost/json/serialize.hpp>
#include <boost/json/value.hpp>

#include "core/json.hpp"
#include "notify/mail.hpp"
#include "notify/wording.hpp"

// docs/reference/notifications.md names the source of each limit. Where a service counts
// characters, bytes are counted here, which are never fewer.
namespace panelfleet::notify {
namespace {

namespace json = boost::json;

// The longest wording whose `size` is within `limit`.
template <class Size>
Text fitting(const News& news, const NotifyOptions& options, size_t limit, Size size) {
  Text text = to_words(news, options);
  // No name takes less than three bytes with its comma.
  Brevity brevity{.details = false, .max_alerts = std::min(news.size(), limit / 3)};
  for (bool shortest = false; !shortest && size(text) > limit;) {
    text = to_words(news, options, brevity);
    shortest = brevity.max_alerts == 0;
    brevity.max_alerts = brevity.max_alerts * 3 / 4;
  }
  return text;
}

std::string body_of(const Text& text) { return fmt::to_string(fmt::join(text.lines, "\n")); }

TransferRequest json_post(std::string url, std::string body) {
  return {.url = std::move(url),
          .headers = {"Content-Type: application/json"},
          .body = std::move(body)};
}

void add_item(google::protobuf::RepeatedPtrField<v1::Notification::Item>& items,
              const v1::AlertRecord& alert, const google::protobuf::Timestamp& at,
              const std::string& detail) {
  v1::Notification::Item& item = *items.Add();
  item.set_site(alert.site());
  item.set_panel(alert.panel());
  item.set_name(alert.name());
  item.set_alert(alert.alert());
  item.mutable_at()->set_seconds(at.seconds());
  item.set_detail(detail);
}

std::string plain_json(const News& news) {
  v1::Notification body;
  body.set_text(title_of(news));
  for (const auto* alerts : {&news.raised, &news.came_and_went}) {
    for (const v1::AlertRecord& alert : *alerts) {
      add_item(*body.mutable_raised(), alert, alert.raised_at(), alert.detail());
    }
  }
  for (const auto* alerts : {&news.came_and_went, &news.cleared}) {
    for (const v1::AlertRecord& alert : *alerts) {
      add_item(*body.mutable_cleared(), alert, alert.cleared_at(),
               alert.removed() ? "removed from the fleet" : "");
    }
  }
  return to_json(body);
}

template <class Replace>
std::string escaped(std::string_view text, Replace replace) {
  std::string out;
  for (const char c : text) out += replace(c);
  return out;
}

// Slack's mentions and links all begin with `<`.
std::string slack_escaped(std::string_view text) {
  return escaped(text, [](char c) -> std::string {
    if (c == '&') return "&amp;";
    if (c == '<') return "&lt;";
    return c == '>' ? "&gt;" : std::string(1, c);
  });
}

std::string slack_json(const News& news, const NotifyOptions& options) {
  const auto words = [](const Text& text) {
    return slack_escaped(text.title + "\n\n" + body_of(text));
  };
  const Text text = fitting(news, options, 3000, [&](auto& it) { return words(it).size(); });
  const auto section = [](json::object content) {
    return json::object{{"type", "section"}, {"text", std::move(content)}};
  };
  json::array blocks;
  blocks.emplace_back(section({{"type", "plain_text"}, {"text", words(text)}, {"emoji", false}}));
  if (!text.link.empty()) {
    const std::string link = fmt::format("<{}|Open the console>", slack_escaped(text.link));
    blocks.emplace_back(section({{"type", "mrkdwn"}, {"text", link}, {"verbatim", true}}));
  }
  return serialize(json::object{
      {"text", slack_escaped(text.title)}, {"mrkdwn", false}, {"blocks", std::move(blocks)}});
}

// A TextRun has no Markdown. A space of no width keeps `{{DATE(…)}}` from being a function.
json::object teams_line(std::string_view line, bool bold, bool new_paragraph) {
  const std::string words =
      escaped(line, [](char c) { return c == '{' ? "{\u200B" : std::string(1, c); });
  json::object run{{"type", "TextRun"}, {"text", words}};
  if (bold) run["weight"] = "Bolder";
  json::array inlines;
  inlines.emplace_back(std::move(run));
  return {{"type", "RichTextBlock"},
          {"spacing", new_paragraph ? "Medium" : "None"},
          {"inlines", std::move(inlines)}};
}

std::string teams_card(const Text& text) {
  json::array body;
  body.emplace_back(teams_line(text.title, true, false));
  bool new_paragraph = true;
  for (const std::string& line : text.lines) {
    if (!line.empty()) body.emplace_back(teams_line(line, false, new_paragraph));
    new_paragraph = line.empty();
  }
  json::object card{{"$schema", "http://adaptivecards.io/schemas/adaptive-card.json"},
                    {"type", "AdaptiveCard"},
                    {"version", "1.2"},
                    {"body", std::move(body)}};
  if (!text.link.empty()) {
    card["actions"].emplace_array().emplace_back(json::object{
        {"type", "Action.OpenUrl"}, {"title", "Open the console"}, {"url", text.link}});
  }
  json::object message{{"type", "message"}};
  message["attachments"].emplace_array().emplace_back(
      json::object{{"contentType", "application/vnd.microsoft.card.adaptive"},
                   {"contentUrl", nullptr},
                   {"content", std::move(card)}});
  return serialize(message);
}

// Half of Teams' 28 KB, since it counts what it has made of the card.
std::string teams_json(const News& news, const NotifyOptions& options) {
  return teams_card(fitting(news, options, 14'000, [](auto& it) { return teams_card(it).size(); }));
}

std::string discord_content(const Text& text) {
  const auto plain = [](std::string_view words) {
    return escaped(words, [](char c) {
      const bool markup = std::string_view("\\*_~`|<>[]#-@:").contains(c);
      return std::string(markup ? "\\" : "") + c;
    });
  };
  // The brackets keep Discord from showing a preview of the link.
  return fmt::format("**{}**\n{}{}", plain(text.title), plain(body_of(text)),
                     text.link.empty() ? "" : "\n<" + text.link + ">");
}

TransferRequest discord_request(const News& news, std::string url, const NotifyOptions& options) {
  const Text text =
      fitting(news, options, 2000, [](auto& it) { return discord_content(it).size(); });
  // Without it, Discord reports success for a message that it did not save.
  if (url.contains("/api/webhooks/") && !url.contains("wait=")) {
    url += url.contains('?') ? "&wait=true" : "?wait=true";
  }
  json::object body{{"content", discord_content(text)}};
  body["allowed_mentions"].emplace_object()["parse"].emplace_array();
  return json_post(std::move(url), serialize(body));
}

TransferRequest ntfy_request(const News& news, std::string url, const NotifyOptions& options) {
  const Text text = fitting(news, options, 4000, [](auto& it) { return body_of(it).size(); });
  TransferRequest request{.url = std::move(url),
                          .headers = {"Content-Type: text/plain; charset=utf-8",
                                      "Title: " + header_text(text.title, " ")},
                          .body = body_of(text)};
  if (!text.link.empty()) request.headers.push_back("Click: " + text.link);
  return request;
}

TransferRequest mail_request(const News& news, const RouteOptions& route,
                             const NotifyOptions& options, WallTime now) {
  const Text text = fitting(news, options, 500'000, [](auto& it) { return body_of(it).size(); });
  const Mail mail{.from = options.smtp.from,
                  .to = route.mail,
                  .date = now,
                  .subject = text.title,
                  .body = fmt::format("{}\n\n{}\n{}", text.title, body_of(text),
                                      text.link.empty() ? "" : "\n" + text.link + "\n")};
  return {.url = options.smtp.url,
          .body = to_mime(mail),
          .recipients = route.mail,
          .smtp = options.smtp};
}

}  // namespace

TransferRequest to_request(const News& news, const RouteOptions& route,
                           const NotifyOptions& options, WallTime now) {
  if (!route.mail.empty()) return mail_request(news, route, options, now);
  switch (route.format) {
    case WebhookFormat::slack:
      return json_post(route.webhook, slack_json(news, options));
    case WebhookFormat::teams:
      return json_post(route.webhook, teams_json(news, options));
    case WebhookFormat::discord:
      return discord_request(news, route.webhook, options);
    case WebhookFormat::ntfy:
      return ntfy_request(news, route.webhook, options);
    case WebhookFormat::json:
      break;
  }
  return json_post(route.webhook, plain_json(news));
}

std::string receiver_of(const RouteOptions& route) {
  if (!route.mail.empty()) return fmt::to_string(fmt::join(route.mail, ", "));
  // In the order of WebhookFormat.
  constexpr std::array names{"JSON", "Slack", "Teams", "Discord", "ntfy"};
  return fmt::format("{} webhook", names.at(static_cast<size_t>(route.format)));
}

}  // namespace panelfleet::notify
