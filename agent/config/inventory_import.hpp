#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "config/inventory.hpp"

// What importing a file would do to a site's inventory. The caller shows the plan, asks what is
// open, plans again with the answers, and at last sends `put_panels` and `delete_panels`.
namespace panelfleet::config {

struct ImportChoices {
  // By header, in any letter case: one of `column_meanings()`. Several may be `tags`.
  ColumnChoices columns;
  // By model, in any letter case: a profile's name.
  std::map<std::string, std::string> profiles;
  // Of a workbook. Empty means the one that looks most like an inventory.
  std::string sheet;
  // Whether panels that the file lacks are removed.
  bool remove_missing = false;
};

struct ImportPlan {
  struct Change {
    v1::Panel before;
    v1::Panel after;
    // What differs, as Panel names its fields.
    std::vector<std::string> fields;
  };

  struct FileColumn {
    std::string header;
    // One of `column_meanings()`.
    std::string meaning;
    // Neither known nor chosen, so worth asking about. Until then it is a `label`.
    bool unknown = false;
    // The first cell below it that is not empty.
    std::string example;
  };

  struct UnknownModel {
    std::string model;
    // As a spreadsheet counts.
    std::vector<int> rows;
    // The profile that its family suggests, if any.
    std::string guess;
  };

  // These four are empty while there are problems.
  std::vector<v1::Panel> added;
  std::vector<Change> changed;
  std::vector<v1::Panel> removed;
  std::vector<v1::Panel> unchanged;

  // Of a workbook: all its sheets, and the one that was read.
  std::vector<std::string> sheets;
  std::string sheet;
  std::vector<FileColumn> columns;
  // The meanings that some column must still be given. Each is also among the problems.
  std::vector<std::string> missing_columns;
  // No profile lists these. One without a guess needs a profile, and is also among the problems.
  std::vector<UnknownModel> unknown_models;

  // One cause each, with its rows. Any problem stops the import; a warning does not.
  std::vector<std::string> problems;
  std::vector<std::string> warnings;

  std::vector<v1::Panel> put_panels() const;
  std::vector<std::string> delete_panels() const;
};

// `id`, `name`, `profile`, `address` and the other columns, then `label` and `ignore`.
std::vector<std::string> column_meanings();

// A row is the present panel of its id, or else of its address and monitor id, or else of its name.
// That panel keeps its id, and whatever the file has no column for. `file` is only for messages.
ImportPlan plan_import(std::string_view bytes, const std::filesystem::path& file,
                       const Inventory& present, const ImportChoices& choices,
                       const profiles::Catalog& catalog);

}  // namespace panelfleet::config
