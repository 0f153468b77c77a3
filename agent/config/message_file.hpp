#pragma once

#include <google/protobuf/message.h>

#include <filesystem>
#include <functional>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet::config {

// Fills a schedule or a policy from YAML or JSON, and then calls `check`, whose error has a line
// for each fault that starts with its field. The error here lists every problem as `file:line:
// cause`.
Expected<> parse_message(std::string_view bytes, const std::filesystem::path& file,
                         google::protobuf::Message& message,
                         const std::function<Expected<>()>& check);

}  // namespace panelfleet::config
