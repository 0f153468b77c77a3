#pragma once

#include <optional>

#include "core/options.hpp"
#include "http/message.hpp"

// What keeps other web sites and other machines from using the console.
namespace panelfleet::console {

// Whether other machines are meant to reach the console, which then needs a login.
bool is_exposed(const ConsoleOptions& options);

// The refusal for a request that is addressed to a foreign name, is made by a foreign page, or
// shows signs of a proxy while no login is required.
std::optional<http::Response> refuse_foreign(const http::Request& request,
                                             const ConsoleOptions& options, bool login_required);

// Whether the client may know the console by a path below its host's root.
bool may_have_sub_path(const http::Request& request);

// The client's address. A reverse proxy on this machine is believed about it.
std::string client_address(const http::Request& request);

// For every response.
http::Fields security_headers();

}  // namespace panelfleet::console
