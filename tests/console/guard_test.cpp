#include "console/guard.hpp"

#include <gmock/gmock.h>

namespace panelfleet::console {
namespace {

using http::Status;

const ConsoleOptions on_loopback;
const ConsoleOptions on_network{.listen = {.host = "0.0.0.0", .port = 8080}, .users_file = "users"};
const ConsoleOptions behind_proxy{.users_file = "users", .hosts = {"Screens.example.org"}};

Status verdict(const ConsoleOptions& options, http::Fields headers) {
  return refuse_foreign({.headers = std::move(headers)}, options).value_or(http::Response()).status;
}

TEST(Guard, OnlyLoopbackMayGoWithoutALogin) {
  for (const char* host : {"127.0.0.1", "127.0.0.2", "localhost", "::1"}) {
    EXPECT_TRUE(check_exposure({.listen = {.host = host, .port = 1}})) << host;
  }
  for (const char* host : {"0.0.0.0", "::", "192.0.2.1", "127.0.0.1.example.org", "desk"}) {
    EXPECT_FALSE(check_exposure({.listen = {.host = host, .port = 1}})) << host;
  }
  EXPECT_THAT(check_exposure({.hosts = {"screens.example.org"}}).error(),
              ::testing::HasSubstr("panelfleet console user add"));
  EXPECT_TRUE(check_exposure(on_network));
}

TEST(Guard, ForeignHostNamesAreRefused) {
  for (const char* host : {"localhost:9000", "127.0.0.1:8080", "[::1]:8080", "LOCALHOST"}) {
    EXPECT_EQ(verdict(on_loopback, {{"host", host}}), Status::ok) << host;
  }
  for (const char* host : {"", "example.org", "localhost.example.org", "127.0.0.1.example.org",
                           "192.0.2.1", "localhost, example.org"}) {
    EXPECT_EQ(verdict(on_loopback, {{"host", host}}), Status::misdirected_request) << host;
  }
  EXPECT_EQ(verdict(on_network, {{"host", "192.0.2.1:8080"}}), Status::ok);
  EXPECT_EQ(verdict(on_network, {{"host", "example.org"}}), Status::misdirected_request);
  EXPECT_EQ(verdict(behind_proxy, {{"host", "screens.example.org"}}), Status::ok);
}

TEST(Guard, ForeignPagesAreRefused) {
  const auto from = [](const ConsoleOptions& options, const char* origin) {
    return verdict(options, {{"host", "localhost:8080"}, {"origin", origin}});
  };
  EXPECT_EQ(from(on_loopback, "http://localhost:8080"), Status::ok);
  EXPECT_EQ(from(behind_proxy, "https://screens.example.org"), Status::ok);
  for (const char* origin : {"http://localhost:1880", "https://example.org", "null", ""}) {
    EXPECT_EQ(from(behind_proxy, origin), Status::forbidden) << origin;
  }
}

TEST(Guard, OtherSitesMayLinkButNotEmbed) {
  const auto as = [](const char* mode) {
    return verdict(
        on_loopback,
        {{"host", "localhost"}, {"sec-fetch-site", "cross-site"}, {"sec-fetch-mode", mode}});
  };
  EXPECT_EQ(as("navigate"), Status::ok);
  EXPECT_EQ(as("no-cors"), Status::forbidden);
}

TEST(Guard, OnlyALocalProxyIsBelievedAndOnlyInWhatItAdded) {
  const http::Fields headers{{"x-forwarded-for", "192.0.2.66, 192.0.2.7"}};
  EXPECT_EQ(client_address({.headers = headers, .peer = "127.0.0.1"}), "192.0.2.7");
  EXPECT_EQ(client_address({.headers = headers, .peer = "192.0.2.9"}), "192.0.2.9");
  EXPECT_EQ(client_address({.peer = "127.0.0.1"}), "127.0.0.1");
}

}  // namespace
}  // namespace panelfleet::console
