#pragma once

#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "core/expected.hpp"

struct zip;

namespace panelfleet::config {

// The zip archive of XML parts that a workbook is. All that is unpacked counts against one limit.
class WorkbookArchive {
 public:
  // `bytes` must outlive it.
  static Expected<WorkbookArchive> open(std::string_view bytes);

  bool contains(const std::string& part) const;

  // Elements and attributes lose their namespace prefixes, which differ between programs.
  Expected<pugi::xml_document> read(const std::string& part);

 private:
  explicit WorkbookArchive(zip* archive);
  Expected<std::string> unpack(const std::string& part);

  std::unique_ptr<zip, void (*)(zip*)> archive_;
  size_t unpacked_bytes_ = 0;
  size_t nodes_ = 0;
};

std::unexpected<std::string> oversized_workbook(std::string_view cause);

}  // namespace panelfleet::config
