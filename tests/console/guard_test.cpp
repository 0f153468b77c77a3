#include "console/guard.hpp"

#include <gmock/gmock.h>

#include "core/text.hpp"

namespace panelfleet::console {
namespace {

using http::Status;

const ConsoleOptions on_loopback;
const ConsoleOptions on_network{.listen = {.host = "0.0.0.0", .port = 8080}, .users_file = "users"};
const ConsoleOptions behind_proxy{.users_file = "users", .hosts = {"Screens.example.org"}};

Status verdict(const ConsoleOptions& options, http::Fields headers) {
  const auto refused =
      refuse_foreign({.headers = std::move(headers)}, options, !options.users_file.empty());
  return refused.value_or(http::Response()).status;
}

// A request to loopback with these header lines, in which `Host` only marks its place.
http::Request with_headers(std::initializer_list<std::string_view> lines, unsigned version = 11) {
  http::Request request{.version = version};
  for (const std::string_view line : lines) {
    const std::string name(line.substr(0, line.find(':')));
    request.header_names.push_back(name);
    request.headers[fold(name)] = trim(line.substr(line.find(':') + 1));
  }
  request.headers["host"] = "127.0.0.1:8080";
  return request;
}

TEST(Guard, OnlyLoopbackMayGoWithoutALogin) {
  for (const char* host : {"127.0.0.1", "127.0.0.2", "localhost", "::1"}) {
    EXPECT_FALSE(is_exposed({.listen = {.host = host, .port = 1}})) << host;
  }
  for (const char* host : {"0.0.0.0", "::", "192.0.2.1", "127.0.0.1.example.org", "desk"}) {
    EXPECT_TRUE(is_exposed({.listen = {.host = host, .port = 1}})) << host;
  }
  EXPECT_TRUE(is_exposed({.hosts = {"localhost", "screens.example.org"}}));
  EXPECT_FALSE(is_exposed({.hosts = {"localhost:9000"}}));
}

TEST(Guard, AProxyIsRefusedUnlessThereIsALogin) {
  for (const http::Request& request : {
           with_headers({"Host", "Connection: close"}, 10),
           with_headers(
               {"Host", "Connection: close", "Content-Length: 2", "User-Agent: curl/7.88.1"}),
           with_headers({"Host", "Connection: upgrade"}),
           with_headers({"Host", "X-Forwarded-Proto: https"}),
           with_headers({"Host", "X-Real-IP: 192.0.2.7"}),
           with_headers({"Host", "Forwarded: for=192.0.2.7"}),
           with_headers({"Host", "Via: 1.1 Caddy"}),
       }) {
    SCOPED_TRACE(::testing::PrintToString(request.headers));
    EXPECT_EQ(refuse_foreign(request, on_loopback, false).value_or(http::Response()).status,
              Status::forbidden);
    EXPECT_FALSE(refuse_foreign(request, on_loopback, true));
  }
}

TEST(Guard, ScriptsAreNotTakenForProxies) {
  for (const http::Request& request : {
           with_headers({"Host", "User-Agent: curl/7.88.1", "Accept: */*"}),
           with_headers({"Host", "User-Agent: curl/7.88.1", "Accept: */*"}, 10),
           with_headers({"Host", "User-Agent: Python-urllib/3.11", "Connection: close"}),
           with_headers({"Host", "Connection: close", "Content-Type: application/json"}),
           with_headers({"host", "connection: close", "user-agent: node"}),
           with_headers({"Host", "Connection: keep-alive", "User-Agent: Mozilla/5.0"}),
       }) {
    EXPECT_FALSE(refuse_foreign(request, on_loopback, false))
        << ::testing::PrintToString(request.headers);
  }
}

TEST(Guard, APageBelowTheRootShowsASubPathEvenIfItsProxyDoesNot) {
  EXPECT_FALSE(may_have_sub_path(with_headers({"Host"})));
  EXPECT_FALSE(may_have_sub_path(with_headers({"Referer: http://localhost:8080/?a=/b"})));
  EXPECT_TRUE(may_have_sub_path(with_headers({"Referer: http://localhost:8080/screens/"})));
  EXPECT_TRUE(may_have_sub_path(with_headers({"X-Forwarded-For: 192.0.2.7"})));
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
