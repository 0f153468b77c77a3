#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace panelfleet::schedule {

// The present name of a zone that was once called `name`, in any letter case. Debian 13 has files
// for most old names only in tzdata-legacy. `folder` holds the machine's zones.
std::optional<std::string> present_zone_name(std::string_view name,
                                             const std::filesystem::path& folder);

}  // namespace panelfleet::schedule
