#pragma once

#include <filesystem>
#include <vector>

namespace panelfleet::release {

// A folder of fixtures for each release. See make-fixtures.mjs.
inline std::vector<std::filesystem::path> releases() {
  return {std::filesystem::directory_iterator(RELEASES), {}};
}

}  // namespace panelfleet::release
