#include "config/csv.hpp"

#include <csv.h>

#include <algorithm>

#include "config/formula_guard.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

class CsvReader {
 public:
  CsvReader(char delimiter, Problems& problems, const std::function<bool(const CsvRow&)>& take)
      : problems_(problems), take_(take) {
    csv_init(&parser_, strict);
    csv_set_delim(&parser_, delimiter);
    csv_set_blk_size(&parser_, size_t{64} * 1024);
  }
  ~CsvReader() { csv_free(&parser_); }
  CsvReader(const CsvReader&) = delete;
  CsvReader& operator=(const CsvReader&) = delete;

  void read(std::string_view text) {
    for (; !text.empty() && !stopped_; ++line_) {
      const size_t length = std::min(text.find('\n'), text.size() - 1) + 1;
      feed(text.substr(0, length));
      text.remove_prefix(length);
    }
    row_.ended = false;
    if (!stopped_ && csv_fini(&parser_, on_cell, on_row, this) != 0) {
      stop("a quote opens here and never closes; close it, or save the whole file again");
    }
  }

 private:
  static constexpr unsigned char strict = CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL;

  // Strict, since otherwise a stray quote swallows the rows after it. But a quote in the middle of
  // an unquoted cell, as in `55" panel`, is harmless and is let through.
  void feed(std::string_view line) {
    while (!stopped_) {
      line.remove_prefix(csv_parse(&parser_, line.data(), line.size(), on_cell, on_row, this));
      if (line.empty()) return;
      if (parser_.quoted != 0) {
        stop(R"(the quotes do not pair up; close the cell's quote, and write "" for one inside)");
        return;
      }
      csv_set_opts(&parser_, 0);
      csv_parse(&parser_, line.data(), 1, on_cell, on_row, this);
      csv_set_opts(&parser_, strict);
      line.remove_prefix(1);
    }
  }

  static void on_cell(void* data, size_t size, void* self) {
    static_cast<CsvReader*>(self)->add_cell(trim({static_cast<const char*>(data), size}));
  }
  static void on_row(int /*line_end*/, void* self) { static_cast<CsvReader*>(self)->end_row(); }

  void add_cell(std::string_view cell) {
    if (stopped_) return;
    if (cell.size() > max_cell_bytes) {
      stop(fmt::format("the cell is too long; the limit is {} bytes", max_cell_bytes));
    } else if (!cell.empty() && row_.width >= max_columns) {
      stop(fmt::format("there are too many columns; the limit is {}", max_columns));
    } else if (!cell.empty()) {
      row_.cells.resize(row_.width);
      row_.cells.push_back(without_formula_guards(cell));
    }
    ++row_.width;
  }

  void end_row() {
    if (!stopped_ && !row_.cells.empty()) stopped_ = !take_(row_);
    row_.line = line_ + 1;
    ++row_.number;
    row_.cells.clear();
    row_.width = 0;
  }

  void stop(std::string_view problem) {
    problems_.add(row_.line, fmt::format("row {}, column {}: {}", row_.number,
                                         column_letters(row_.width), problem));
    stopped_ = true;
  }

  Problems& problems_;
  const std::function<bool(const CsvRow&)>& take_;
  csv_parser parser_{};
  CsvRow row_;
  int line_ = 1;
  bool stopped_ = false;
};

}  // namespace

void read_csv(std::string_view text, char delimiter, Problems& problems,
              const std::function<bool(const CsvRow&)>& take) {
  CsvReader(delimiter, problems, take).read(text);
}

std::string column_letters(size_t index) {
  const char last = static_cast<char>('A' + (index % 26));
  return (index < 26 ? "" : column_letters((index / 26) - 1)) + last;
}

}  // namespace panelfleet::config
