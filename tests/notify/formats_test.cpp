#include "notify/formats.hpp"

#include <gmock/gmock.h>

#include <ranges>

#include "core/value.hpp"
#include "notify/mail.hpp"
#include "support/fleet_fixture.hpp"

namespace panelfleet::notify {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;

News unreachable_screens(int count, const std::string& name) {
  News news;
  for (int i = 1; i <= count; ++i) {
    news.raised.push_back(testing::parsed<v1::AlertRecord>(
        R"({"site":"berlin","alert":"UNREACHABLE","raised_at":"2027-01-04T08:00:03.250Z"})"));
    news.raised.back().set_panel(fmt::format("window-{}", i));
    news.raised.back().set_name(count == 1 ? name : fmt::format("{} {}", name, i));
    news.raised.back().set_detail(count == 1 ? "no reply" : std::string(200, 'x'));
  }
  return news;
}

TransferRequest render(const News& news, WebhookFormat format) {
  return to_request(news, {.webhook = "https://example.org/api/webhooks/1/a", .format = format},
                    {.console_url = "https://screens.example.org"}, testing::FakeClock::monday);
}

// The text at a path such as `blocks/0/text`.
std::string json_at(const std::string& json, std::string_view path) {
  auto value = testing::parsed<Value>(json);
  for (const auto part : std::views::split(path, '/')) {
    const std::string key(part.begin(), part.end());
    value = Value(value.has_list_value() ? value.list_value().values().at(std::stoi(key))
                                         : value.struct_value().fields().at(key));
  }
  return to_text(value);
}

TEST(Formats, JsonIsAsDocumented) {
  News news = unreachable_screens(1, "Window 1");
  EXPECT_EQ(render(news, WebhookFormat::json).body,
            R"({"text":"Window 1 is unreachable at berlin","raised":[{"site":"berlin",)"
            R"("panel":"window-1","name":"Window 1","alert":"UNREACHABLE",)"
            R"("at":"2027-01-04T08:00:03Z","detail":"no reply"}]})");
  news = {.cleared = {testing::parsed<v1::AlertRecord>(
              R"({"site":"hq","alert":"SITE_OFFLINE","cleared_at":"2027-01-04T08:00:09Z"})")}};
  EXPECT_EQ(render(news, WebhookFormat::json).body,
            R"({"text":"Site hq is online again",)"
            R"("cleared":[{"site":"hq","alert":"SITE_OFFLINE","at":"2027-01-04T08:00:09Z"}]})");
}

TEST(Formats, NamesStayText) {
  const News news = unreachable_screens(1, "<!channel> @everyone *A&B* {{DATE}}\r\nBcc: x");

  const std::string slack = render(news, WebhookFormat::slack).body;
  EXPECT_THAT(slack, Not(HasSubstr("<!")));
  EXPECT_EQ(json_at(slack, "blocks/0/text/type"), "plain_text");
  EXPECT_THAT(json_at(slack, "blocks/0/text/text"),
              HasSubstr("&lt;!channel&gt; @everyone *A&amp;B*"));
  EXPECT_EQ(json_at(slack, "blocks/1/text/text"),
            "<https://screens.example.org/#/alerts?site=berlin|Open the console>");

  const TransferRequest discord = render(news, WebhookFormat::discord);
  EXPECT_EQ(discord.url, "https://example.org/api/webhooks/1/a?wait=true");
  EXPECT_EQ(json_at(discord.body, "allowed_mentions"), R"({"parse":[]})");
  EXPECT_THAT(json_at(discord.body, "content"), HasSubstr(R"(\<!channel\> \@everyone \*A&B\*)"));

  const std::string teams = render(news, WebhookFormat::teams).body;
  EXPECT_EQ(json_at(teams, "attachments/0/content/body/0/inlines/0/type"), "TextRun");
  EXPECT_THAT(teams, Not(HasSubstr("{{DATE")));
  EXPECT_THAT(teams, Not(HasSubstr(R"("TextBlock")")));

  EXPECT_THAT(
      render(news, WebhookFormat::ntfy).headers,
      Contains("Title: <!channel> @everyone *A&B* {{DATE}}  Bcc: x is unreachable at berlin"));
}

TEST(Formats, NineScreensAreAllNamedEvenWhereTheirDetailsDoNotFit) {
  const std::string content =
      json_at(render(unreachable_screens(9, "Window"), WebhookFormat::discord).body, "content");
  EXPECT_THAT(content, HasSubstr("Window 1, Window 2, Window 3, Window 4, Window 5, Window 6, "
                                 "Window 7, Window 8, Window 9\nLikely cause"));
}

TEST(Formats, AWholeFleetFitsEachServiceAndSaysWhatIsLeftOut) {
  const News news = unreachable_screens(2000, "<&>*_ Schaufenster Süd " + std::string(300, '<'));
  const std::map<size_t, std::string> by_limit{
      {2000, json_at(render(news, WebhookFormat::discord).body, "content")},
      {3000, json_at(render(news, WebhookFormat::slack).body, "blocks/0/text/text")},
      {4096, render(news, WebhookFormat::ntfy).body},
      {28'000, render(news, WebhookFormat::teams).body}};
  for (const auto& [limit, text] : by_limit) {
    EXPECT_LE(text.size(), limit);
    EXPECT_THAT(text, HasSubstr("Schaufenster Süd"));
    EXPECT_THAT(text, ::testing::ContainsRegex("1[89][0-9][0-9] more did not fit"));
  }
  EXPECT_EQ(testing::parsed<v1::Notification>(render(news, WebhookFormat::json).body).raised_size(),
            2000);
}

TEST(Mail, HeadersAndBodyAreAscii) {
  EXPECT_EQ(header_text("Lobby 1", " "), "Lobby 1");
  EXPECT_EQ(header_text("=?x?", " "), "=?UTF-8?Q?=3D=3Fx=3F?=");
  EXPECT_EQ(header_text("Schaufenster im Süden", " "),
            "=?UTF-8?Q?Schaufenster=20im=20S?= =?UTF-8?Q?=C3=BCden?=");
  const std::string mime = to_mime({.from = "a@example.org",
                                    .to = {"b@example.org"},
                                    .date = testing::FakeClock::monday,
                                    .subject = "x",
                                    .body = "Süd = \n" + std::string(80, 'y') + "\n"});
  EXPECT_THAT(mime, ::testing::StartsWith("Date: Mon, 04 Jan 2027 00:00:00 +0000\r\n"));
  EXPECT_THAT(mime, ::testing::EndsWith("\r\n\r\nS=C3=BCd =3D=20\r\n" + std::string(75, 'y') +
                                        "=\r\nyyyyy\r\n"));
}

}  // namespace
}  // namespace panelfleet::notify
