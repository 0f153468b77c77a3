#include "config/config.hpp"

#include <gmock/gmock.h>

#include "config/file_kind.hpp"
#include "problem.hpp"

namespace panelfleet::config {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

Expected<Config> config_of(std::string_view text, ConfigUse reader = ConfigUse::client) {
  return parse_config(text, "/etc/pf/a.yaml", reader, [](auto& file) -> Expected<std::string> {
    if (file.stem() == "missing") return fail("{}: cannot open", file.string());
    return " s3cret #\r\n";
  });
}

TEST(Config, ReadsEveryKey) {
  const auto config = config_of(R"(
site: HQ
inventory: panels.csv
database: /var/lib/hq.db
profiles: more
mqtt:
  url: [mqtts://One.example, "mqtt://[::1]:1884/"]
  base_topic: acme/screens
  client_id: Sign/HQ
  username: hq
  password_file: secret
  ca_file: ca.pem
  cert_file: hq.pem
  key_file: hq.key
  encodings: [json]
poll: {status: 1s, health: 2m, settings: 1h}
timeouts: {reply: 500ms, boot: 45s}
alerts: {max_temperature_c: 55.0, unreachable_after: 0, no_signal_after: 5s, quiet_time: 1m}
history: {keep: 30d}
wake_on_lan: {address: 192.0.2.255}
schedules: {clock_wait: 0s}
home_assistant: {enabled: on, discovery_prefix: ha, birth_topic: ha/status}
console: {listen: "0.0.0.0:9000", users_file: users, hosts: Panels.example.com}
)");
  ASSERT_TRUE(config) << config.error();
  EXPECT_EQ(config->site, "hq");
  EXPECT_EQ(config->inventory, "/etc/pf/panels.csv");
  EXPECT_EQ(config->database, "/var/lib/hq.db");
  EXPECT_EQ(config->profiles, "/etc/pf/more");
  EXPECT_THAT(config->mqtt.urls, ElementsAre("mqtts://one.example:8883", "mqtt://[::1]:1884"));
  EXPECT_EQ(config->mqtt.base_topic, "acme/screens");
  EXPECT_EQ(config->mqtt.client_id, "Sign/HQ");
  EXPECT_EQ(config->mqtt.username, "hq");
  EXPECT_EQ(config->mqtt.password, " s3cret #");
  EXPECT_EQ(config->mqtt.ca_file, "/etc/pf/ca.pem");
  EXPECT_EQ(config->mqtt.cert_file, "/etc/pf/hq.pem");
  EXPECT_EQ(config->mqtt.key_file, "/etc/pf/hq.key");
  EXPECT_TRUE(config->mqtt.json);
  EXPECT_FALSE(config->mqtt.protobuf);
  EXPECT_EQ(config->poll.status, 1s);
  EXPECT_EQ(config->poll.health, 2min);
  EXPECT_EQ(config->poll.settings, 1h);
  EXPECT_EQ(config->timeouts.reply, 500ms);
  EXPECT_EQ(config->timeouts.boot, 45s);
  EXPECT_EQ(config->alerts.max_temperature_c, 55);
  EXPECT_EQ(config->alerts.unreachable_after, 0s);
  EXPECT_EQ(config->alerts.no_signal_after, 5s);
  EXPECT_EQ(config->alerts.quiet_time, 1min);
  EXPECT_EQ(config->history.keep, 720h);
  EXPECT_EQ(to_string(*config->wake_on_lan.address), "192.0.2.255:9");
  EXPECT_EQ(config->schedules.clock_wait, 0s);
  EXPECT_TRUE(config->home_assistant.enabled);
  EXPECT_EQ(config->home_assistant.discovery_prefix, "ha");
  EXPECT_EQ(config->home_assistant.birth_topic, "ha/status");
  EXPECT_EQ(to_string(config->console.listen), "0.0.0.0:9000");
  EXPECT_EQ(config->console.users_file, "/etc/pf/users");
  EXPECT_THAT(config->console.hosts, ElementsAre("panels.example.com"));
}

TEST(Config, NamesTheDatabaseAfterTheSite) {
  EXPECT_EQ(config_of("site: hq\ninventory: p.csv\nmqtt:\n", ConfigUse::agent)->database,
            "/etc/pf/hq.db");
}

TEST(Config, OnlyAnAgentNeedsSiteAndInventory) {
  EXPECT_TRUE(config_of(""));
  EXPECT_THAT(problem(config_of("", ConfigUse::agent)),
              AllOf(HasSubstr("'site' is missing"), HasSubstr("'inventory' is missing")));
}

TEST(Config, ListsEveryProblemWithItsLine) {
  EXPECT_EQ(problem(config_of("site: all\nmqqt: {}\npoll:\n  staus: 1s\n  health: 60\n")),
            "/etc/pf/a.yaml:1: site: 'all' stands for every site; choose another name\n"
            "/etc/pf/a.yaml:2: unknown key 'mqqt'; did you mean 'mqtt'?\n"
            "/etc/pf/a.yaml:4: unknown key 'poll.staus'; did you mean 'status'?\n"
            "/etc/pf/a.yaml:5: poll.health: '60' is not a duration; write a number and a unit, "
            "such as 10s, 15m, 2h or 400d");
}

TEST(Config, SaysWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"mqtt:\nurl: mqtt://a", ":2: unknown key 'url'; indent it under 'mqtt:'"},
      {"mqtt:\n  site: a", "it belongs at the top"},
      {"mqtt: mqtt://a", "mqtt is a section"},
      {"mqtt: {url: 'http://a'}", "is not a broker's URL"},
      {"mqtt: {url: []}", "no URL"},
      {"mqtt: {encodings: [xml]}", "'xml' is not an encoding"},
      {"mqtt: {base_topic: 'a/#'}", "cannot be a topic"},
      {"mqtt: {ca_file: missing.pem}", ":1: mqtt.ca_file: /etc/pf/missing.pem: cannot open"},
      {R"(mqtt: {client_id: "a\tb"})", "cannot be a client id"},
      {"mqtt: {key_file: k}", "without mqtt.cert_file"},
      {"mqtt: {password_file: p}", "without mqtt.username"},
      {"poll: {status: 0s}", "too short"},
      {"home_assistant: {enabled: maybe}", "write true or false"},
      {"site:\ninventory: p", ":1: site: the value is missing"},
      {"site: a\nSite: b", ":2: 'Site' is given twice"},
      {"site: a\n---\nsite: b", ":3: a second document"},
      {"poll:\n\tstatus: 1s", ":2: this line is indented with a tab"},
      {"site: [a", "not valid YAML"},
      {"site=a", "does not start with a key"},
      {",", "not valid YAML"},
  };
  for (const auto& [text, words] : cases) EXPECT_THAT(problem(config_of(text)), HasSubstr(words));
}

TEST(Config, NeverRepeatsAPassword) {
  for (const auto* text : {"mqtt: {password: hunter2}", "mqtt: {url: 'mqtt://a:hunter2,x@b'}"}) {
    EXPECT_THAT(problem(config_of(text)),
                AllOf(HasSubstr("password_file"), Not(HasSubstr("hunter2"))));
  }
}

TEST(Config, ExpandsAliasesButNotBombs) {
  EXPECT_EQ(config_of("poll: {status: &t 3s, health: *t}")->poll.health, 3s);
  EXPECT_THAT(problem(config_of("a: &a [*a]")), HasSubstr("contains itself"));

  std::string bomb = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 30; ++i) bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", i, i - 1);
  EXPECT_THAT(problem(config_of(bomb)), HasSubstr("the limit is 200000 values"));
}

TEST(Config, LimitsNesting) {
  const auto nested = [](size_t levels) {
    return problem(config_of("a: " + std::string(levels - 1, '[') + std::string(levels - 1, ']')));
  };
  EXPECT_THAT(nested(32), HasSubstr("unknown key"));
  EXPECT_THAT(nested(33), HasSubstr("the limit is 32 levels"));
  EXPECT_THAT(nested(20'000), HasSubstr("the limit is 32 levels"));

  std::string by_alias = "a0: &a0 [x]\n";
  for (int i = 1; i < 40; ++i) by_alias += fmt::format("a{0}: &a{0} [*a{1}]\n", i, i - 1);
  EXPECT_THAT(problem(config_of(by_alias)), HasSubstr("the limit is 32 levels"));
}

TEST(FileKind, GoesByKeysAndThenByName) {
  EXPECT_EQ(guess_kind("site: a\ninventory: p", "x"), FileKind::agent_config);
  EXPECT_EQ(guess_kind("mqtt: {}", "x.yaml"), FileKind::client_config);
  EXPECT_EQ(guess_kind(R"({"site":"a","name":"n","windows":[]})", "x.txt"), FileKind::schedule);
  EXPECT_EQ(guess_kind("id,profile,address\n", "x.txt"), FileKind::inventory);
  EXPECT_EQ(guess_kind("name: a", "x.CSV"), FileKind::inventory);
  EXPECT_EQ(guess_kind("[", "x.yml"), FileKind::agent_config);
}

}  // namespace
}  // namespace panelfleet::config
