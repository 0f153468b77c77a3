#include "config/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <optional>

#include "config/file.hpp"
#include "config/workbook_archive.hpp"
#include "config/workbook_cells.hpp"

namespace panelfleet::config {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view zip_magic = "PK\x03\x04";
// Of .xls files, and of .xlsx files with a password.
constexpr std::string_view compound_file_magic = "\xD0\xCF\x11\xE0";
constexpr int last_sheet_row = 1'048'576;

struct CellPlace {
  int row = 0;
  size_t column = 0;
};

// Reads `B12`.
std::optional<CellPlace> parse_cell_place(std::string_view text) {
  const size_t letters = text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  if (letters == 0 || letters > 3) return std::nullopt;
  CellPlace place;
  for (const char letter : text.substr(0, letters))
    place.column = (place.column * 26) + (letter - 'A' + 1);
  --place.column;
  const auto [end, error] = std::from_chars(text.begin() + letters, text.end(), place.row);
  if (error != std::errc() || end != text.end() || place.row < 1 || place.row > last_sheet_row)
    return std::nullopt;
  return place;
}

// Lays the cells of one sheet out in rows.
class SheetReader {
 public:
  // `budget` is the memory that all sheets have left. A few bytes of a file can ask for a long
  // shared string, a far column or a tall merged cell.
  SheetReader(Worksheet& sheet, const CellReader& cells, int64_t& budget)
      : sheet_(sheet), cells_(cells), budget_(budget) {}

  void read(pugi::xml_node worksheet) {
    int number = 0;
    for (const pugi::xml_node row : worksheet.child("sheetData").children("row")) {
      number = std::clamp(row.attribute("r").as_int(number + 1), 1, last_sheet_row);
      read_row(row, number);
    }
    for (const pugi::xml_node merged : worksheet.child("mergeCells").children("mergeCell")) {
      fill_down(merged.attribute("ref").value());
    }
    for (auto& [row, cells] : rows_) {
      const size_t width = cells.size();
      sheet_.rows.push_back(
          {.line = row, .number = row, .cells = std::move(cells), .width = width});
    }
  }

 private:
  // A cell need not say where it is, if it follows the one before.
  void read_row(pugi::xml_node row, int number) {
    size_t column = 0;
    for (const pugi::xml_node cell : row.children("c")) {
      if (budget_ < 0) return;
      if (const auto place = parse_cell_place(cell.attribute("r").value())) column = place->column;
      if (auto text = cells_.text(cell)) {
        put({.row = number, .column = column}, std::move(*text));
      } else {
        budget_ -= std::ssize(text.error());
        sheet_.unreadable.push_back({.row = number, .column = column, .why = text.error()});
      }
      ++column;
    }
  }

  void put(CellPlace place, std::string text) {
    if (text.empty()) return;
    budget_ -= std::ssize(text);
    if (place.column >= max_columns || text.size() > max_cell_bytes) {
      if (!sheet_.fault.empty()) return;
      sheet_.fault =
          fmt::format("cell {}{} is beyond the limits of {} columns and {} bytes a cell; clear it",
                      column_letters(place.column), place.row, max_columns, max_cell_bytes);
      return;
    }
    std::vector<std::string>& cells = rows_[place.row];
    if (place.column >= cells.size()) {
      budget_ -= static_cast<int64_t>((place.column + 1 - cells.size()) * sizeof(std::string));
      cells.resize(place.column + 1);
    }
    cells[place.column] = std::move(text);
  }

  // A shop's name is often merged down the rows of its panels. A title that is merged across stays
  // one cell.
  void fill_down(std::string_view range) {
    const auto first = parse_cell_place(range.substr(0, range.find(':')));
    const auto last = parse_cell_place(range.substr(range.find(':') + 1));
    auto row = first && last ? rows_.find(first->row) : rows_.end();
    if (!first || !last || row == rows_.end() || first->column >= row->second.size()) return;
    const std::string text = row->second[first->column];
    if (text.empty()) return;
    for (++row; budget_ >= 0 && row != rows_.end() && row->first <= last->row; ++row) {
      budget_ -= static_cast<int64_t>(sizeof(std::string));
      put({.row = row->first, .column = first->column}, text);
    }
  }

  Worksheet& sheet_;
  const CellReader& cells_;
  int64_t& budget_;
  std::map<int, std::vector<std::string>> rows_;
};

// What one part of the archive says of others.
struct Relations {
  // Paths in the archive. The kinds are such as `worksheet` and `styles`.
  std::map<std::string, std::string> by_kind;
  std::map<std::string, std::string> worksheets_by_id;
};

Expected<Relations> read_relations(WorkbookArchive& archive, const std::filesystem::path& part) {
  const std::filesystem::path folder = part.parent_path();
  const auto document = archive.read(folder / "_rels" / (part.filename().string() + ".rels"));
  if (!document) return std::unexpected(document.error());
  Relations relations;
  for (const pugi::xml_node relation : document->document_element().children("Relationship")) {
    constexpr size_t max_path = 256;
    const std::string_view type = relation.attribute("Type").value();
    const std::string kind(type.substr(type.rfind('/') + 1));
    const std::string_view target = relation.attribute("Target").value();
    const std::string path =
        (folder / target.substr(0, max_path)).lexically_normal().relative_path();
    relations.by_kind[kind] = path;
    if (kind == "worksheet") relations.worksheets_by_id[relation.attribute("Id").value()] = path;
  }
  return relations;
}

Expected<CellReader> make_cell_reader(WorkbookArchive& archive, const Relations& relations,
                                      pugi::xml_node workbook) {
  const auto optional_part = [&](const char* kind) -> Expected<pugi::xml_document> {
    const auto path = relations.by_kind.find(kind);
    if (path == relations.by_kind.end() || !archive.contains(path->second))
      return pugi::xml_document();
    return archive.read(path->second);
  };
  const auto strings = optional_part("sharedStrings");
  if (!strings) return std::unexpected(strings.error());
  const auto styles = optional_part("styles");
  if (!styles) return std::unexpected(styles.error());
  return CellReader(workbook, strings->document_element(), styles->document_element());
}

Expected<std::vector<Worksheet>> read_sheets(WorkbookArchive& archive,
                                             const std::string& main_part) {
  constexpr size_t max_sheets = 1000;
  constexpr size_t max_name_bytes = 200;
  const auto document = archive.read(main_part);
  if (!document) return std::unexpected(document.error());
  const pugi::xml_node workbook = document->child("workbook");
  if (!workbook)
    return fail("this is a document, but no workbook; copy its table to a spreadsheet");
  const auto relations = read_relations(archive, main_part);
  if (!relations) return std::unexpected(relations.error());
  const auto cells = make_cell_reader(archive, *relations, workbook);
  if (!cells) return std::unexpected(cells.error());

  std::vector<Worksheet> sheets;
  int64_t budget = 64 * mebibyte;
  for (const pugi::xml_node entry : workbook.child("sheets").children("sheet")) {
    const auto path = relations->worksheets_by_id.find(entry.attribute("id").value());
    if (path == relations->worksheets_by_id.end()) continue;  // A chart.
    if (sheets.size() == max_sheets) return oversized_workbook("it has more than 1,000 sheets");
    const auto worksheet = archive.read(path->second);
    if (!worksheet) return std::unexpected(worksheet.error());
    const std::string_view name = entry.attribute("name").value();
    Worksheet sheet{.name = workbook_text(name.substr(0, max_name_bytes)),
                    .hidden = entry.attribute("state").as_string("visible") != "visible"sv};
    SheetReader(sheet, *cells, budget).read(worksheet->document_element());
    if (budget < 0) return oversized_workbook("its cells take more than 64 MiB");
    sheets.push_back(std::move(sheet));
  }
  return sheets;
}

std::unexpected<std::string> other_format(std::string_view what) {
  return fail("this is {}; open it in your spreadsheet and save as .xlsx, or save as CSV", what);
}

}  // namespace

bool is_workbook(std::string_view bytes) {
  return bytes.starts_with(zip_magic) || bytes.starts_with(compound_file_magic);
}

Expected<std::vector<Worksheet>> read_workbook(std::string_view bytes) {
  if (bytes.starts_with(compound_file_magic)) {
    // The name of the stream that holds it, in UTF-16.
    if (bytes.contains("E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e"sv)) {
      return fail("the workbook has a password; save a copy without one, or save as CSV");
    }
    return other_format("a workbook in the old .xls format");
  }
  auto archive = WorkbookArchive::open(bytes);
  if (!archive) return std::unexpected(archive.error());
  if (archive->contains("content.xml")) return other_format("an OpenDocument file (.ods)");
  if (archive->contains("xl/workbook.bin")) return other_format("a binary workbook (.xlsb)");
  if (archive->contains("Index/Document.iwa")) return other_format("a Numbers file");
  if (!archive->contains("_rels/.rels")) {
    return fail(
        "this is a zip archive, but no workbook; unpack it, and name the .xlsx or CSV file");
  }
  auto relations = read_relations(*archive, "");
  if (!relations) return std::unexpected(relations.error());
  return read_sheets(*archive, relations->by_kind["officeDocument"]);
}

}  // namespace panelfleet::config
