#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/expected.hpp"

namespace panelfleet::config {

// Something to say about one row of a table.
struct RowRemark {
  int line = 0;
  int row = 0;
  // Such as `column D (address)`, or empty.
  std::string column;
  std::string text;
  // Remarks on one column that have the same cause become one message, in the words of the first.
  std::string cause;
};

// Collects what is wrong with one file, so that the user can mend it all in one go.
class Problems {
 public:
  explicit Problems(const std::filesystem::path& file) : file_(file.string()) {}

  // Lines count from 1; 0 stands for the whole file.
  void add(int line, std::string_view problem);
  void add(RowRemark problem);

  // What looks wrong, but does not keep the file from being used.
  void warn(int line, std::string_view warning);
  void warn(RowRemark warning);

  // Messages then name the workbook's sheet after the file.
  void set_sheet(std::string_view sheet);

  size_t count() const { return problems_.count; }
  bool any() const { return count() > 0; }

  // Each is `file:line: text`, in the order of the file.
  std::vector<std::string> messages() const { return problems_.messages(file_, "problems"); }
  std::vector<std::string> warnings() const { return warnings_.messages(file_, "warnings"); }

  // The messages, one a line.
  std::unexpected<std::string> report() const;

  // The report if there are problems, and else `value`.
  template <class T>
  Expected<T> value_or_report(T value) const {
    if (any()) return report();
    return value;
  }

 private:
  struct Remarks {
    struct Entry {
      RowRemark first;
      std::vector<int> rows;
      bool same_text = true;
    };

    void add(RowRemark remark);
    std::vector<std::string> messages(const std::string& file, std::string_view noun) const;

    std::vector<Entry> entries;
    std::map<std::pair<std::string, std::string>, size_t> by_column_and_cause;
    size_t count = 0;
    size_t unlisted = 0;
  };

  std::string file_;
  Remarks problems_;
  Remarks warnings_;
};

// The remedy for a word that is none of `known`: the nearest of them, or else all.
std::string suggest(std::string_view word, std::span<const std::string> known);

}  // namespace panelfleet::config
