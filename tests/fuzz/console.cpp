#include <algorithm>
#include <boost/beast/http/parser.hpp>
#include <sstream>

#include "console/guard.hpp"
#include "console/report_request.hpp"
#include "console/users_file.hpp"
#include "core/text.hpp"
#include "http/beast_request.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

std::optional<http::Request> request_in(std::string_view bytes) {
  boost::beast::http::request_parser<http::BeastRequest::body_type> parser;
  parser.eager(true);
  boost::system::error_code error;
  parser.put(boost::asio::buffer(bytes.data(), bytes.size()), error);
  if (error || !parser.is_done()) return std::nullopt;
  return http::to_request(parser.release(), "127.0.0.1");
}

std::string percent_encoded(std::string_view text) {
  std::string coded;
  for (const char c : text) coded += fmt::format("%{:02X}", static_cast<unsigned char>(c));
  return coded;
}

void require_local(const http::Request& request) {
  const std::string host = parse_endpoint(request.header("host"), 80).value().host;
  const bool numeric = host.find_first_not_of("0123456789.:f") == std::string::npos;
  require(host == "localhost" || host == "::1" || (numeric && host.contains("127.")),
          "only its own name is served");
  require(!request.headers.contains("x-forwarded-for"), "no proxy gets by without a login");
  require(!request.headers.contains("origin") ||
              fold(request.header("origin")).ends_with("//" + fold(request.header("host"))),
          "no other page is served");
  require(request.method != "POST" || fold(request.header("content-type")).contains("json"),
          "no form is taken");
}

}  // namespace

void http_request(std::string_view input) {
  const auto request = request_in(input);
  if (!request) return;
  for (const auto& [name, value] : request->parameters) {
    const auto again = http::parse_parameters(percent_encoded(name) + "=" + percent_encoded(value));
    require(again == http::Fields{{name, value}}, "a parameter reads back");
  }
  require(!request->cookie("a").contains(';'), "a cookie ends where the next begins");
  require(console::client_address(*request).find_first_not_of("0123456789abcdef.:") ==
              std::string::npos,
          "a client's address is one");
  console::may_have_sub_path(*request);

  const ConsoleOptions options{.listen = {.host = "127.0.0.1", .port = 8080}};
  const auto refusal = console::refuse_foreign(*request, options, false);
  refusal ? require_utf8(refusal->body) : require_local(*request);
}

void report_query(std::string_view input) {
  using enum console::ReportKind;
  constexpr WallTime now{std::chrono::sys_days(std::chrono::year(2027) / 3 / 29) + 9h};
  const http::Request request{.parameters = http::parse_parameters(input)};
  for (const console::ReportKind kind : {assets, usage, history, on_air}) {
    const auto asked = console::read_report_request(kind, request, now);
    if (!asked) {
      require_utf8(asked.error());
      continue;
    }
    require_sendable(asked->gather.question);
    require(kind != on_air || asked->period, "an on-air report has a period");
    if (!asked->period) continue;
    const report::LocalPeriod& period = *asked->period;
    require(period.from < period.to && period.to - 1ms <= now, "a period lies in the past");
    require(!period.parts.empty() && period.parts.front().from == period.from &&
                std::ranges::is_sorted(period.parts, {}, &report::LocalPeriod::Part::from),
            "its parts cover it in order");
    require(period.slug.find_first_of("\"/\\\r\n") == std::string::npos, "it can name a file");
  }
}

void users_file(std::string_view input) {
  const auto parse = [](std::string_view text) {
    std::istringstream stream{std::string(text)};
    return console::parse_users(stream, "users");
  };
  const auto users = parse(input);
  if (!users) {
    require_file_error(users.error(), "users:");
    return;
  }
  for (const auto& [name, user] : *users) {
    require(console::parse_user_name(name) == name && user.name == name, "a user can sign in");
    require(user.hash.starts_with("$argon2"), "no password stands in the clear");
    require_utf8(name);
  }
  require(parse(console::format_users(*users)) == *users, "a rewrite keeps each user and role");
}

}  // namespace panelfleet::fuzz
