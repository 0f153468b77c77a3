#include "console/guard.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <array>

#include "core/text.hpp"

namespace panelfleet::console {
namespace {

using http::refusal;
using http::Status;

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

bool has_proxy_header(const http::Request& request) {
  constexpr std::array<std::string_view, 6> names{
      "forwarded", "via", "x-real-ip", "x-client-ip", "true-client-ip", "cf-connecting-ip"};
  return std::ranges::any_of(request.headers, [&](const auto& header) {
    return header.first.starts_with("x-forwarded-") || header.first.starts_with("x-original-") ||
           std::ranges::find(names, header.first) != names.end();
  });
}

// Unless told to, nginx adds no header of its own, but it does replace Connection. `close` alone
// proves nothing, since Python and Node.js send it too.
bool has_proxy_connection(const http::Request& request) {
  const std::string connection = fold(request.header("connection"));
  if (connection == "upgrade") return !request.headers.contains("upgrade");
  if (connection != "close") return false;
  if (request.version == 10) return true;
  // nginx writes these two ahead of its client's headers. A client that names itself does not.
  const auto& names = request.header_names;
  return names.size() > 2 && names[0] == "Host" && names[1] == "Connection" &&
         request.headers.contains("user-agent");
}

bool is_proxied(const http::Request& request) {
  return has_proxy_header(request) || has_proxy_connection(request);
}

}  // namespace

bool is_exposed(const ConsoleOptions& options) {
  return !is_loopback(options.listen.host) ||
         !std::ranges::all_of(options.hosts, is_loopback, host_of);
}

std::optional<http::Response> refuse_foreign(const http::Request& request,
                                             const ConsoleOptions& options, bool login_required) {
  if (!login_required && is_proxied(request)) {
    return refusal(Status::forbidden,
                   "A console behind a proxy needs a login. Open it on its own machine and turn "
                   "logins on under Users, or add the proxy's name to console.hosts in the config "
                   "file. A script that calls it directly must use HTTP/1.1 with keep-alive.");
  }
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
  // A foreign page can post a form without asking, but not JSON.
  if (request.method == "POST" &&
      !fold(request.header("content-type")).starts_with("application/json")) {
    return refusal(Status::unsupported_media_type, "Send Content-Type: application/json.");
  }
  return std::nullopt;
}

bool may_have_sub_path(const http::Request& request) {
  const std::string_view page = request.header("referer");
  return is_proxied(request) || std::ranges::count(page.substr(0, page.find('?')), '/') > 3;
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
