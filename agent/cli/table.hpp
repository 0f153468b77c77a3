#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/time.hpp"

namespace panelfleet::cli {

// `text` with nothing left in it that could steer a terminal.
std::string printable(std::string_view text);

// Writes to standard output at once. If its reader has gone, the program ends as `cat` would.
void print_stdout(std::string_view text);

// Says one line on standard error, where it does not mix with what a script reads.
void print_stderr(std::string_view line);

// `2027-01-04 08:00:03`, in this machine's time zone.
std::string local_time(WallTime time);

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
