#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string_view>

#include "core/json.hpp"

namespace panelfleet::testing {

// A message from a test's own JSON. A mistake in that ends the test.
template <class Message>
Message parsed(std::string_view json) {
  Message message;
  if (const auto read = from_json(json, message); !read) {
    throw std::invalid_argument(fmt::format("{} in {}", read.error(), json));
  }
  return message;
}

}  // namespace panelfleet::testing
