#pragma once

#include "notify/news.hpp"
#include "notify/transfer_request.hpp"

namespace panelfleet::notify {

// The news in the route's format, shortened to what its service takes. With no news, it is a test.
TransferRequest to_request(const News& news, const RouteOptions& route,
                           const NotifyOptions& options, WallTime now);

// Who gets the route's messages, with no secret in it.
std::string receiver_of(const RouteOptions& route);

}  // namespace panelfleet::notify
