#include <boost/crc.hpp>
#include <string>

#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

// Writes a zip archive without compression. No mutation would get past an archive's checksums.
class StoredZip {
 public:
  void add(std::string_view name, std::string_view content) {
    boost::crc_32_type crc;
    crc.process_bytes(content.data(), content.size());
    const std::string common = field(20, 2) + field(0, 8) + field(crc.checksum(), 4) +
                               field(content.size(), 4) + field(content.size(), 4) +
                               field(name.size(), 2) + field(0, 2);
    directory_ += "PK\1\2" + field(20, 2) + common + field(0, 10) + field(parts_.size(), 4) +
                  std::string(name);
    parts_ += "PK\3\4" + common + std::string(name) + std::string(content);
    ++count_;
  }

  std::string bytes() const {
    return parts_ + directory_ + "PK\5\6" + field(0, 4) + field(count_, 2) + field(count_, 2) +
           field(directory_.size(), 4) + field(parts_.size(), 4) + field(0, 2);
  }

 private:
  static std::string field(size_t value, size_t size) {
    std::string bytes;
    for (; bytes.size() < size; value >>= 8U) bytes += static_cast<char>(value & 0xFFU);
    return bytes;
  }

  std::string parts_;
  std::string directory_;
  size_t count_ = 0;
};

}  // namespace

void workbook(std::string_view input) {
  if (input.starts_with("PK")) {
    inventory(input);
    return;
  }
  StoredZip zip;
  zip.add("_rels/.rels", R"(<R><Relationship Type="/officeDocument" Target="book"/></R>)");
  zip.add("_rels/book.rels", R"(<R><Relationship Id="1" Type="/worksheet" Target="sheet"/>)"
                             R"(<Relationship Type="/sharedStrings" Target="strings"/>)"
                             R"(<Relationship Type="/styles" Target="styles"/></R>)");
  for (const char* name : {"book", "sheet", "strings", "styles"}) {
    zip.add(name, take_part(input, '\f'));
  }
  inventory(zip.bytes());
}

}  // namespace panelfleet::fuzz
