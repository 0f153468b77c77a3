#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "panelfleet/v1/profile_file.pb.h"

namespace panelfleet::profiles {

// A profile file as it was written, and where its parts stand.
struct ProfileSource {
  std::string file;
  v1::ProfileFile content;
  // The line of each of `content.setting()`, and of each other field that is there.
  std::vector<int> setting_lines;
  std::map<std::string, int> field_lines;
};

// Those built into the program, the vocabulary among them.
Expected<std::vector<ProfileSource>> built_in_sources();

// The `.textproto` files in a folder, by name. The error lists every file that cannot be read.
Expected<std::vector<ProfileSource>> read_sources(const std::filesystem::path& folder);

}  // namespace panelfleet::profiles
