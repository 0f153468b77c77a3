#include "config/workbook_archive.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "config/file.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

constexpr size_t max_unpacked_bytes = 32 * mebibyte;
// Each costs up to 64 bytes once it is parsed, however few it took in the file.
constexpr size_t max_xml_nodes = 4'000'000;

struct PrefixStripper : pugi::xml_tree_walker {
  template <class Named>
  static void strip(Named named) {
    if (const char* colon = std::strchr(named.name(), ':'))
      named.set_name(std::string(colon + 1).c_str());
  }

  bool for_each(pugi::xml_node& node) override {
    strip(node);
    for (const pugi::xml_attribute attribute : node.attributes()) {
      if (!std::string_view(attribute.name()).starts_with("xmlns")) strip(attribute);
    }
    return true;
  }
};

std::unexpected<std::string> damaged_workbook(std::string_view cause) {
  return fail(
      "the workbook is damaged or only half written ({}); save it again as .xlsx, or save as CSV",
      cause);
}

}  // namespace

std::unexpected<std::string> oversized_workbook(std::string_view cause) {
  return fail(
      "the workbook is too large: {}; copy the table of panels to a workbook of its own, or save "
      "as CSV",
      cause);
}

WorkbookArchive::WorkbookArchive(zip* archive) : archive_(archive, zip_discard) {}

Expected<WorkbookArchive> WorkbookArchive::open(std::string_view bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  zip_t* archive = source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr;
  if (archive != nullptr) return WorkbookArchive(archive);
  zip_source_free(source);
  return damaged_workbook("it has no list of contents");
}

bool WorkbookArchive::contains(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), 0) >= 0;
}

Expected<std::string> WorkbookArchive::unpack(const std::string& part) {
  zip_stat_t entry{};
  if (zip_stat(archive_.get(), part.c_str(), 0, &entry) != 0)
    return damaged_workbook(quote(part) + " is missing");
  if (entry.encryption_method != ZIP_EM_NONE) {
    return fail("the workbook has a password; save a copy without one, or save as CSV");
  }
  if (entry.size > max_unpacked_bytes - unpacked_bytes_) {
    return oversized_workbook(
        fmt::format("it unpacks to more than {} MiB", max_unpacked_bytes / mebibyte));
  }
  unpacked_bytes_ += entry.size;

  // Asking for one byte more shows a size that lies, and has the checksum checked.
  std::string bytes(entry.size + 1, '\0');
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), entry.index, 0), zip_fclose);
  if (!file || std::cmp_not_equal(zip_fread(file.get(), bytes.data(), bytes.size()), entry.size) ||
      zip_fread(file.get(), &bytes.back(), 1) != 0) {
    return damaged_workbook(quote(part) + " does not unpack");
  }
  bytes.pop_back();
  return bytes;
}

Expected<pugi::xml_document> WorkbookArchive::read(const std::string& part) {
  const auto bytes = unpack(part);
  if (!bytes) return std::unexpected(bytes.error());
  nodes_ += std::ranges::count(*bytes, '<') + std::ranges::count(*bytes, '=');
  if (nodes_ > max_xml_nodes) return oversized_workbook("it has more than about 500,000 cells");

  // pugixml expands no entities, fetches nothing and does not recurse.
  pugi::xml_document document;
  if (!document.load_buffer(bytes->data(), bytes->size(),
                            pugi::parse_default | pugi::parse_ws_pcdata_single)) {
    return damaged_workbook(quote(part) + " is not XML");
  }
  PrefixStripper stripper;
  document.traverse(stripper);
  return document;
}

}  // namespace panelfleet::config
