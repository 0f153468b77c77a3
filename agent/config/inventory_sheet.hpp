#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/csv_document.hpp"
#include "config/inventory_header.hpp"
#include "panelfleet/v1/panel.pb.h"

namespace panelfleet::profiles {
class Catalog;
}

namespace panelfleet::config {

// Writes canonical rows into an inventory's text. It touches only the cells whose meaning changes,
// and adds a column when one has nowhere to go. Rows count from 0.
class InventorySheet {
 public:
  InventorySheet(std::string_view text, Header header, const profiles::Catalog& catalog);

  size_t add(const v1::Panel& panel);
  // The row reads as `before`.
  void change(size_t row, const v1::Panel& before, const v1::Panel& after);
  // The same for a row that was written too briefly, so it spells everything out.
  void correct(size_t row, const v1::Panel& read, const v1::Panel& wanted);
  // Unless the row has one.
  void write_id(size_t row, const std::string& id);
  void erase(size_t row) { document_.erase(row); }

  std::string text() const { return document_.text(); }

 private:
  std::string cell(size_t row, Column column) const;
  std::string brief_address(const v1::Panel& panel) const;
  void write(size_t row, Column column, std::string_view text);
  void write_label(size_t row, const std::string& name, std::string_view text);
  size_t add_column(std::string_view name);

  CsvDocument document_;
  Header header_;
  const profiles::Catalog& catalog_;
  // More than one where files were joined.
  std::vector<size_t> header_rows_;
};

}  // namespace panelfleet::config
