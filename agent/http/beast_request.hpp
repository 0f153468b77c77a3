#pragma once

#include <boost/beast/http/message.hpp>
#include <boost/beast/http/string_body.hpp>

#include "http/message.hpp"

namespace panelfleet::http {

using BeastRequest = boost::beast::http::request<boost::beast::http::string_body>;

// Decodes the parameters, and joins headers of the same name.
Request to_request(BeastRequest message, std::string peer);

}  // namespace panelfleet::http
