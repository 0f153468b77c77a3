#include "console/guard.hpp"

#include <arpa/inet.h>

#include <algorithm>

#include "core/text.hpp"

namespace panelfleet::console {
namespace {

using http::refusal;
using http::Status;

constexpr std::string_view login_remedy =
    "set console.users_file in the config file and run "
    "`panelfleet console user add NAME --role operator --config FILE`";

bool is_ip_address(const std::string& host) {
  in6_addr parsed{};
  return inet_pton(host.contains(':') ? AF_INET6 : AF_INET, host.c_str(), &parsed) == 1;
}

bool is_loopback(const std::string& host) {
  if (!is_ip_address(host)) return host == "localhost";
  return host == "::1" || host.starts_with("127.") || host.starts_with("::ffff:127.");
}

// Empty if `authority` is not HOST[:PORT].
std::string host_of(std::string_view authority) {
  return parse_endpoint(authority, 80).value_or(Endpoint()).host;
}

bool is_listed(const std::string& host, const ConsoleOptions& options) {
  return !host.empty() && std::ranges::any_of(options.hosts, [&](const std::string& listed) {
    return host_of(listed) == host;
  });
}

// A foreign name that resolves to this machine is how DNS rebinding looks. An IP address cannot be
// rebound. The port is left open for the sake of tunnels.
bool is_own_host(const std::string& host, const ConsoleOptions& options) {
  return is_loopback(host) || host == options.listen.host || is_listed(host, options) ||
         (is_ip_address(host) && !is_loopback(options.listen.host));
}

bool is_own_origin(const http::Request& request, const ConsoleOptions& options) {
  // Browsers send no Origin with an image or a script, but they do say where it was asked for.
  const std::string_view site = request.header("sec-fetch-site");
  if ((site == "cross-site" || site == "same-site") &&
      request.header("sec-fetch-mode") != "navigate") {
    return false;
  }
  if (!request.headers.contains("origin")) return true;

  const std::string origin = fold(request.header("origin"));
  if (!origin.starts_with("http://") && !origin.starts_with("https://")) return false;
  const std::string authority = origin.substr(origin.find("//") + 2);
  return authority == fold(request.header("host")) || is_listed(host_of(authority), options);
}

bool is_proxied(const http::Request& request) {
  return request.headers.contains("x-forwarded-for") || request.headers.contains("forwarded");
}

}  // namespace

Expected<> check_exposure(const ConsoleOptions& options) {
  if (!options.users_file.empty()) return {};
  if (!is_loopback(options.listen.host)) {
    return fail("a console on {} is open to other machines, so it needs a login; {}",
                to_string(options.listen), login_remedy);
  }
  for (const std::string& name : options.hosts) {
    if (is_loopback(host_of(name))) continue;
    return fail("a console reached as {} is open to other machines, so it needs a login; {}",
                quote(name), login_remedy);
  }
  return {};
}

std::optional<http::Response> refuse_foreign(const http::Request& request,
                                             const ConsoleOptions& options) {
  if (!is_own_host(host_of(request.header("host")), options)) {
    return refusal(Status::misdirected_request,
                   fmt::format("This console is not known as {}. To use that name, add it to "
                               "console.hosts in the config file.",
                               quote(request.header("host"))));
  }
  if (!is_own_origin(request, options)) {
    return refusal(Status::forbidden,
                   "The request came from another web site. Behind a reverse proxy, add the "
                   "proxy's name to console.hosts in the config file.");
  }
  if (options.users_file.empty() && is_proxied(request)) {
    return refusal(Status::forbidden,
                   fmt::format("A console behind a proxy needs a login; {}.", login_remedy));
  }
  // A foreign page can post a form without asking, but not JSON.
  if (request.method == "POST" &&
      !fold(request.header("content-type")).starts_with("application/json")) {
    return refusal(Status::unsupported_media_type, "Send Content-Type: application/json.");
  }
  return std::nullopt;
}

std::string client_address(const http::Request& request) {
  // The proxy appends its client; whatever comes before that, the client wrote.
  const std::string_view chain = request.header("x-forwarded-for");
  const std::string last = fold(chain.substr(chain.rfind(',') + 1));
  return is_loopback(request.peer) && is_ip_address(last) ? last : request.peer;
}

http::Fields security_headers() {
  return {{"Content-Security-Policy",
           "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
           "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
           "require-trusted-types-for 'script'"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"Referrer-Policy", "same-origin"},
          {"X-Content-Type-Options", "nosniff"},
          {"Cache-Control", "no-store"}};
}

}  // namespace panelfleet::console
