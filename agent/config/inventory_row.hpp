#pragma once

#include <map>
#include <string>
#include <string_view>

#include "config/csv.hpp"
#include "config/inventory_header.hpp"
#include "config/problems.hpp"
#include "panelfleet/v1/panel.pb.h"
#include "profiles/catalog.hpp"

namespace panelfleet::config {

// Finds the profile for what a cell says, and remembers it, since most rows say the same.
class ProfileFinder {
 public:
  // `chosen` has a profile's name for a model, in any letter case, and outranks the catalogue.
  explicit ProfileFinder(const profiles::Catalog& catalog,
                         const std::map<std::string, std::string>& chosen = {});

  profiles::Catalog::Match find(std::string_view written);
  const profiles::Catalog& catalog() const { return catalog_; }

 private:
  const profiles::Catalog& catalog_;
  std::map<std::string, profiles::Catalog::Match> known_;
};

// One row under an inventory's header.
class InventoryRow {
 public:
  InventoryRow(const Header& header, const CsvRow& row, Problems& problems)
      : header_(header), row_(row), problems_(problems) {}

  struct Reading {
    // Its id is empty unless the row gives one. A field whose cell is wrong is left unset.
    v1::Panel panel;
    // No cell was wrong.
    bool sound = true;
    // The address is still to be filled in.
    bool placeholder = false;
  };

  // Reports the cells that are wrong. What the file has no column for stays as in `base`, and so
  // does its address in place of a placeholder.
  Reading read(ProfileFinder& profiles, const v1::Panel& base = {}) const;

  // Empty if the row or the file has no such cell.
  std::string_view cell(Column column) const;
  int number() const { return row_.number; }

  // Rows for which `cause` is the same share one message.
  void report(Column column, std::string_view cause, std::string problem) const;
  void warn(Column column, std::string_view cause, std::string warning) const;

 private:
  bool has(Column column) const { return header_.columns.contains(column); }
  std::string_view cell_at(size_t index) const;
  RowRemark remark(Column column, std::string_view cause, std::string text) const;

  void read_identity(v1::Panel& panel) const;
  const profiles::Profile* read_profile(ProfileFinder& profiles, const v1::Panel& base) const;
  void read_address(Reading& reading, const profiles::Profile* profile) const;
  void read_line_settings(v1::Panel& panel, const profiles::Profile* profile) const;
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
