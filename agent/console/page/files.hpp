#pragma once

#include <span>
#include <string_view>

namespace panelfleet::console {

// One file of the page, built into the program.
struct PageFile {
  std::string_view path;
  std::string_view type;
  std::string_view content;
};

std::span<const PageFile> page_files();

}  // namespace panelfleet::console
