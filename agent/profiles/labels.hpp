#pragma once

#include <string>
#include <string_view>

namespace panelfleet::v1 {
class ProfileFile;
}

namespace panelfleet::profiles {

// The name of a setting or an option as people write it, by the file's `words`: `hdmi1` becomes
// `HDMI 1`, and `pip_size` becomes `PIP size`.
std::string make_label(std::string_view name, const v1::ProfileFile& file);

}  // namespace panelfleet::profiles
