#include "core/http_proxy.hpp"

#include <cstdlib>

namespace panelfleet {
namespace {

std::string take_variable(const char* name) {
  const char* found = std::getenv(name);
  if (found == nullptr) return "";
  std::string value = found;
  unsetenv(name);
  return value;
}

}  // namespace

const HttpProxies& take_http_proxies() {
  static const HttpProxies proxies{.http = take_variable("http_proxy"),
                                   .https = take_variable("https_proxy")};
  return proxies;
}

}  // namespace panelfleet
