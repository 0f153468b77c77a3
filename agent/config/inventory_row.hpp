#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "config/csv.hpp"
#include "config/inventory_header.hpp"
#include "config/problems.hpp"
#include "panelfleet/v1/panel.pb.h"

namespace panelfleet::profiles {
class Catalog;
}

namespace panelfleet::config {

// One row under an inventory's header.
class InventoryRow {
 public:
  InventoryRow(const Header& header, const CsvRow& row, Problems& problems)
      : header_(header), row_(row), problems_(problems) {}

  // A field whose cell is wrong is reported and left unset.
  v1::Panel to_panel(const profiles::Catalog& catalog) const;

  // Empty if the row or the file has no such cell.
  std::string_view cell(Column column) const;
  int number() const { return row_.number; }

  void report(Column column, std::string_view problem) const;

 private:
  void read_identity(v1::Panel& panel) const;
  void read_connection(v1::Panel& panel, const profiles::Catalog& catalog) const;
  void read_tags(v1::Panel& panel) const;
  void read_labels(v1::Panel& panel) const;

  // Reports the error, if that is what `value` holds.
  template <class T>
  T or_unset(Column column, Expected<T> value) const;

  const Header& header_;
  const CsvRow& row_;
  Problems& problems_;
};

}  // namespace panelfleet::config
