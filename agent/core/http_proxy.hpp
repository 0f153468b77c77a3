#pragma once

#include <string>

namespace panelfleet {

// Each is empty if its variable was not set.
struct HttpProxies {
  std::string http;
  std::string https;
};

// The variables `http_proxy` and `https_proxy`. The first call takes them out of the environment,
// where libraries that speak no HTTP would find them too.
const HttpProxies& take_http_proxies();

}  // namespace panelfleet
