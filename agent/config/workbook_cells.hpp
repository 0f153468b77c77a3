#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"

namespace panelfleet::config {

// Gives a workbook's cells the text that a person sees in them.
class CellReader {
 public:
  // The root elements of those parts; a workbook may lack the last two.
  CellReader(pugi::xml_node workbook, pugi::xml_node shared_strings, pugi::xml_node styles);

  // Of a `c` element. Fails for a formula that has no result.
  Expected<std::string> text(pugi::xml_node cell) const;

 private:
  struct NumberFormat {
    bool date = false;
    bool time = false;
    // The format `000` shows 7 as 007.
    size_t digits = 0;
  };

  static NumberFormat format_of(int id, std::string_view code);
  std::string number_text(double number, const NumberFormat& format) const;

  std::vector<std::string> strings_;
  // By a cell's style.
  std::vector<NumberFormat> formats_;
  bool counts_from_1904_;
};

// Text from a workbook as valid `plain_text`, trimmed.
std::string workbook_text(std::string_view raw);

}  // namespace panelfleet::config
