#pragma once

#include <fmt/format.h>

#include "config/file.hpp"
#include "config/inventory.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::config {

inline const profiles::Catalog& built_in_profiles() {
  static const auto catalog = profiles::Catalog::load().value();
  return catalog;
}

inline Expected<InventoryFile> sheet_of(std::string_view bytes) {
  return parse_inventory_file(bytes, "p", built_in_profiles());
}

// `workbooks/write.py` has other programs write these.
inline std::string workbook_bytes(const std::string& name) {
  return read_file(WORKBOOKS "/" + name).value();
}

}  // namespace panelfleet::config
