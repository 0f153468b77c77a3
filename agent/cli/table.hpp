#pragma once

#include <string>
#include <vector>

namespace panelfleet::cli {

// Aligned columns for people. An empty cell shows as `-`.
class Table {
 public:
  explicit Table(std::vector<std::string> headings);

  void add(std::vector<std::string> cells);
  // Leaves out the columns that are empty in every row.
  void print() const;

 private:
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace panelfleet::cli
