#pragma once

#include <filesystem>
#include <string_view>

#include "core/expected.hpp"
#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/schedule.pb.h"

namespace panelfleet::config {

// Reads a schedule or policy in YAML or JSON, checked and made canonical by `schedule::canonical`.
// The error lists every problem, one a line, as `file:line: cause; remedy`.
Expected<v1::Schedule> load_schedule(const std::filesystem::path& file);
Expected<v1::Policy> load_policy(const std::filesystem::path& file);

// The same for the bytes of `file`.
Expected<v1::Schedule> parse_schedule(std::string_view bytes, const std::filesystem::path& file);
Expected<v1::Policy> parse_policy(std::string_view bytes, const std::filesystem::path& file);

}  // namespace panelfleet::config
