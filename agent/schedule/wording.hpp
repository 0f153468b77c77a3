#pragma once

#include <string>
#include <string_view>

#include "core/value.hpp"
#include "panelfleet/v1/policy.pb.h"
#include "panelfleet/v1/schedule.pb.h"

// The parts of schedules and policies, for people.
namespace panelfleet::schedule {

// `source=hdmi1 volume=7`
std::string settings_text(const Values& settings);
// `lobby-1, tag wall; with tag window; except wall-2`
std::string target_text(const v1::Target& target);
std::string zone_text(const std::string& timezone);

// `mon-fri on 08:00 off 18:00 source=hdmi1`
std::string window_text(const v1::Schedule::Window& window);
// `closed` for none.
std::string windows_text(const google::protobuf::RepeatedPtrField<v1::Schedule::Window>& windows);
// `2027-12-24..2027-12-26 and yearly: closed (Christmas)`
std::string exception_text(const v1::Schedule::Exception& exception);
// `daily 18:00 to 22:00`
std::string hours_text(const v1::Policy::Hours& hours);

}  // namespace panelfleet::schedule
