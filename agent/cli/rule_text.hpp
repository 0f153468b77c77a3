#pragma once

#include <string>
#include <string_view>

#include "core/value.hpp"
#include "panelfleet/v1/target.pb.h"

// The parts that schedules and policies share, for people.
namespace panelfleet::cli {

// `source=hdmi1 volume=7`
std::string settings_text(const Values& settings);
// `mon-fri`, or `daily` for none.
std::string days_text(const google::protobuf::RepeatedPtrField<std::string>& days);
// `lobby-1, tag wall; with tag window; except wall-2`
std::string target_text(const v1::Target& target);
std::string zone_text(const std::string& timezone);

// One indented line of `show`, unless `text` is empty.
void print_field(std::string_view label, const std::string& text);

}  // namespace panelfleet::cli
