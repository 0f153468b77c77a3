#pragma once

#include <optional>

#include "core/options.hpp"
#include "http/message.hpp"

// What keeps other web sites and other machines from using the console.
namespace panelfleet::console {

// Fails, with the remedy, if other machines could reach a console that has no login.
Expected<> check_exposure(const ConsoleOptions& options);

// The refusal for a request that is addressed to a foreign name or made by a foreign page.
std::optional<http::Response> refuse_foreign(const http::Request& request,
                                             const ConsoleOptions& options);

// The client's address. A reverse proxy on this machine is believed about it.
std::string client_address(const http::Request& request);

// For every response.
http::Fields security_headers();

}  // namespace panelfleet::console
