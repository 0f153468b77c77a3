#include "config/config.hpp"

#include <gmock/gmock.h>

#include "config/file_kind.hpp"

namespace panelfleet::config {
namespace {

Expected<Config> parse_with_secrets(std::string_view text) {
  return parse_config(text, "/etc/c.yaml", ConfigUse::client,
                      [](const std::filesystem::path& file) -> Expected<std::string> {
                        if (file == "/etc/hook") return "https://example.org/Secret\n";
                        if (file == "/etc/password") return "open sesame\n";
                        return fail("{}: permission denied", file.string());
                      });
}

TEST(NotifyConfig, ReadsEveryKey) {
  constexpr std::string_view text = R"(notify:
  console_url: https://screens.example.org
  gather: 10s
  site_offline_after: 3m
  heartbeat_url: https://example.org/ping/abc
  state_file: state.json
  smtp:
    url: smtp://mail.example.org:587
    from: screens@example.org
    username: screens
    password_file: password
  routes:
    - name: ops
      mail: a@example.org, b@example.org
    - name: Berlin
      webhook_file: hook
      format: Slack
      sites: [berlin]
      tags: Window
      alerts: [no_signal, SITE_OFFLINE]
)";
  const auto config = parse_with_secrets(text);
  ASSERT_TRUE(config) << config.error();
  const NotifyOptions& notify = config->notify;
  EXPECT_EQ(notify.gather, 10s);
  EXPECT_EQ(notify.site_offline_after, 3min);
  EXPECT_EQ(notify.state_file, "/etc/state.json");
  EXPECT_EQ(notify.smtp.password, "open sesame");
  EXPECT_THAT(notify.routes.at(0).mail, ::testing::ElementsAre("a@example.org", "b@example.org"));
  const RouteOptions& berlin = notify.routes.at(1);
  EXPECT_EQ(berlin.webhook, "https://example.org/Secret");
  EXPECT_EQ(berlin.format, WebhookFormat::slack);
  EXPECT_THAT(berlin.tags, ::testing::ElementsAre("window"));
  EXPECT_THAT(berlin.alerts, ::testing::ElementsAre("NO_SIGNAL", "SITE_OFFLINE"));
  EXPECT_EQ(guess_kind(text, "c.yaml"), FileKind::client_config);
}

TEST(NotifyConfig, NamesEachProblemWithItsLineAndNoSecret) {
  const auto config = parse_with_secrets(R"(notify:
  gahter: 10s
  routes:
    - name: a
      mail: [Ops <ops@example.org>]
    - name: a
      webhook: example.org/Secret
      format: slak
      alerts: [UNREACHBLE]
    - webhook_file: https://example.org/Secret
    - https://example.org/Secret
)");
  ASSERT_FALSE(config);
  EXPECT_EQ(config.error(), R"(/etc/c.yaml:2: notify: unknown key 'gahter'; did you mean 'gather'?
/etc/c.yaml:4: notify.routes: mail needs a server; add notify.smtp
/etc/c.yaml:5: notify.routes.mail: 'Ops <ops@example.org>' is not a mail address; write it alone, like ops@example.org
/etc/c.yaml:6: notify.routes: two routes are named 'a'; rename one
/etc/c.yaml:7: notify.routes.webhook: this is not a URL; write https://HOST/PATH, in ASCII and with no space
/etc/c.yaml:8: notify.routes.format: 'slak' is not a format; did you mean 'slack'?
/etc/c.yaml:9: notify.routes.alerts: 'UNREACHBLE' is not an alert; did you mean 'unreachable'?
/etc/c.yaml:10: notify.routes.webhook_file: this must name a file, and not be a URL
/etc/c.yaml:10: notify.routes: 'name' is missing; give each route one
/etc/c.yaml:11: notify.routes: this must hold keys, such as `name:`)");
}

TEST(NotifyConfig, AnUnreadableSecretStopsOnlyThoseWhoNeedIt) {
  const auto config = parse_with_secrets("notify: {routes: [{name: a, webhook_file: locked}]}");
  ASSERT_TRUE(config) << config.error();
  EXPECT_EQ(config->notify.unreadable_secrets, "notify: /etc/locked: permission denied");
}

}  // namespace
}  // namespace panelfleet::config
