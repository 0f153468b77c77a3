#include "config/inventory_edit.hpp"

#include <map>
#include <set>

#include "config/encoding.hpp"
#include "config/file.hpp"
#include "config/formula_guard.hpp"
#include "config/inventory_cells.hpp"
#include "config/inventory_ids.hpp"
#include "config/inventory_sheet.hpp"
#include "config/spelling.hpp"
#include "config/workbook.hpp"
#include "core/charset.hpp"
#include "core/names.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

constexpr std::string_view new_inventory = "id,name,profile,address,tags\n";

using RowPlace = std::pair<std::string, uint32_t>;
RowPlace place_of(const v1::Panel& row) { return {row.address(), row.monitor_id()}; }

// Where a problem lies in a file that the user has never seen would only mislead.
std::string without_positions(std::string_view report) {
  std::string causes;
  for (const std::string& line : split(report, "\n")) {
    size_t start = line.find(": ") + 2;
    if (line.substr(start).starts_with("row")) start = line.find(": ", start) + 2;
    causes += (causes.empty() ? "" : "; ") + line.substr(start);
  }
  return causes;
}

// The row as the reader would give it, which is also how it is checked.
Expected<v1::Panel> canonical_row(v1::Panel given, const profiles::Catalog& catalog) {
  if (given.has_watts())
    given.mutable_labels()->insert({"watts", fmt::format("{}", given.watts())});
  auto file = parse_inventory_file(export_inventory({&given, 1}), "row", catalog);
  if (file && file->panels.size() == 1) return std::move(file->panels.front());
  std::string cause = "a row needs a name or an id, a profile and an address";
  if (!file) cause = without_positions(file.error());
  // The reader leaves out a row with a placeholder for an address.
  if (file && !given.address().empty()) cause = quote(given.address()) + " is not an address";
  const std::string& called = given.id().empty() ? given.name() : given.id();
  return fail("{}{}", called.empty() ? "" : quote(called) + ": ", cause);
}

// The rows that the file should have after an edit. Those it has keep their index.
class WantedRows {
 public:
  explicit WantedRows(const Inventory& present) : rows(present.begin(), present.end()) {
    for (size_t i = 0; i < present.size(); ++i) index_[present[i].id()] = i;
  }

  std::vector<std::optional<v1::Panel>> rows;
  Inventory put;

  Expected<> take(const InventoryEdit& edit, const profiles::Catalog& catalog) {
    for (const v1::Panel& row : edit.put) {
      if (!trim(row.id()).empty() && !named_.insert(fold(row.id())).second) {
        return fail("put_panels has the id {} twice; keep one", quote(row.id()));
      }
    }
    for (const std::string& id : edit.remove) {
      if (auto removed = remove(fold(id)); !removed) return removed;
    }
    Inventory without_ids;
    for (const v1::Panel& given : edit.put) {
      auto row = canonical_row(given, catalog);
      if (!row) return std::unexpected(row.error());
      if (trim(given.id()).empty()) {
        without_ids.push_back(std::move(*row));
      } else {
        place(std::move(*row));
      }
    }
    place_without_ids(std::move(without_ids));
    return check_places();
  }

 private:
  Expected<> remove(const std::string& id) {
    if (named_.contains(id)) return fail("{} is both put and deleted; keep one", quote(id));
    const auto found = index_.find(id);
    if (found == index_.end()) return fail("this site's inventory has no panel {}", quote(id));
    std::optional<v1::Panel>& row = rows[found->second];
    if (row) vacated_[place_of(*row)] = found->second;
    row.reset();
    return {};
  }

  // Each comes with the plain id of its name. It is the present panel only if that has its name and
  // its place: a namesake elsewhere is another, whose row and history must stay its own.
  void place_without_ids(Inventory given) {
    if (given.empty()) return;
    std::map<std::pair<std::string, RowPlace>, std::string> present;
    Inventory namesakes;
    for (const std::optional<v1::Panel>& row : rows) {
      if (!row) continue;
      namesakes.push_back(*row);
      if (!row->name().empty()) namesakes.back().set_id(id_from_name(row->name()));
      present[{namesakes.back().id(), place_of(*row)}] = row->id();
    }
    const size_t first_new = namesakes.size();
    for (v1::Panel& row : given) {
      const auto same = present.find({row.id(), place_of(row)});
      if (same == present.end() || named_.contains(same->second)) {
        namesakes.emplace_back(std::move(row)).clear_id();
      } else {
        row.set_id(same->second);
        place(std::move(row));
      }
    }
    derive_ids(namesakes);
    const auto taken = [&](const std::string& id) {
      return named_.contains(id) || index_.contains(id);
    };
    for (v1::Panel& row : std::span(namesakes).subspan(first_new)) {
      row.set_id(free_id(row.id(), taken));
      place(std::move(row));
    }
  }

  // A new id for the panel at an address goes into that panel's row.
  void place(v1::Panel given) {
    const v1::Panel& row = put.emplace_back(std::move(given));
    named_.insert(row.id());
    if (const auto found = index_.find(row.id()); found != index_.end()) {
      rows[found->second] = row;
    } else if (const auto vacant = vacated_.extract(place_of(row))) {
      rows[vacant.mapped()] = row;
    } else {
      rows.emplace_back(row);
    }
  }

  // The reader would refuse this too, but by the numbers of rows that were never written.
  Expected<> check_places() const {
    std::map<RowPlace, std::string_view> ids;
    for (const std::optional<v1::Panel>& row : rows) {
      if (!row) continue;
      const auto [owner, fresh] = ids.emplace(place_of(*row), row->id());
      if (fresh) continue;
      return fail(
          "{} and {} would both have monitor id {} at {}; correct the address, or give each panel "
          "of a chain its own monitor_id",
          owner->second, row->id(), row->monitor_id(), quote(row->address()));
    }
    return {};
  }

  std::map<std::string, size_t> index_;
  std::map<RowPlace, size_t> vacated_;
  std::set<std::string> named_;
};

// Returns the sheet's row for each of the wanted rows, which become `wanted`.
std::vector<size_t> write_rows(InventorySheet& sheet, const InventoryFile& before,
                               const WantedRows& plan, Inventory& wanted) {
  std::vector<size_t> rows;
  for (size_t i = 0; i < plan.rows.size(); ++i) {
    const std::optional<v1::Panel>& panel = plan.rows[i];
    if (i >= before.panels.size()) {
      rows.push_back(sheet.add(*panel));
    } else if (panel) {
      sheet.change(rows.emplace_back(before.table.rows[i].number - 1), before.panels[i], *panel);
    } else {
      sheet.erase(before.table.rows[i].number - 1);
    }
    if (panel) wanted.push_back(*panel);
  }
  return rows;
}

Expected<> check_reads_as(const Inventory& read, const Inventory& wanted) {
  const std::vector<std::string> lines = describe_changes(wanted, read);
  if (lines.empty()) return {};
  return fail(
      "the file would not read back as it was meant ({}); make this edit in the file itself",
      lines.front());
}

// In the old file's encoding if the text comes back from that, and else in marked UTF-8.
void encode(const std::string& text, const char* encoding, EditedInventory& edited) {
  auto bytes = convert_from_utf8(text, encoding);
  if (bytes && convert_to_utf8(*bytes).text == text) {
    edited.bytes = std::move(*bytes);
    return;
  }
  edited.bytes = text.starts_with("\uFEFF") ? text : "\uFEFF" + text;
  edited.remark = fmt::format("the file is now in UTF-8, since {} cannot hold its text", encoding);
}

}  // namespace

bool is_blank_file(std::string_view bytes) {
  Problems ignored("");
  const auto text = decode_text(bytes, ignored);
  return text && trim(*text).empty();
}

std::string workbook_as_csv(std::string_view bytes, const Inventory& rows,
                            const profiles::Catalog& catalog) {
  Problems ignored("");
  std::optional<InventoryTable> table = read_table(bytes, {}, ignored);
  if (!table) return export_inventory(rows);
  CsvDocument csv("\uFEFF\r\n", ',');
  const auto write_row = [&](size_t row, const CsvRow& written) {
    for (size_t i = 0; i < written.cells.size(); ++i) {
      csv.set(row, i, guard_formulas(written.cells[i]));
    }
  };
  // No cell may lie past the header.
  for (const CsvRow& row : table->rows) csv.set(0, row.cells.size() - 1, "");
  write_row(0, table->header.row);
  for (const CsvRow& row : table->rows) write_row(csv.add_row(0), row);

  // A CSV file has no column for the port, so a table with one needs the plain form.
  const auto read = parse_inventory_file(csv.text(), "", catalog, rows);
  return read && describe_changes(rows, read->panels).empty() ? csv.text() : export_inventory(rows);
}

Expected<EditedInventory> edit_inventory(std::string_view bytes, const std::filesystem::path& file,
                                         const InventoryEdit& edit,
                                         const profiles::Catalog& catalog,
                                         const Inventory& running) {
  if (is_workbook(bytes)) return fail("{}: a workbook cannot be edited", file.string());
  if (is_blank_file(bytes)) bytes = new_inventory;
  auto before = parse_inventory_file(bytes, file, catalog, running);
  if (!before) return std::unexpected(before.error());
  WantedRows plan(before->panels);
  if (const auto taken = plan.take(edit, catalog); !taken) return std::unexpected(taken.error());

  const Utf8Conversion old = convert_to_utf8(bytes);
  InventorySheet sheet(old.text, before->table.header, catalog);
  Inventory wanted;
  const std::vector<size_t> rows = write_rows(sheet, *before, plan, wanted);

  // What a blank cell means may depend on other cells and rows, so ask the reader and fill it in.
  if (const auto draft = parse_inventory(sheet.text(), file, catalog);
      draft && draft->size() == wanted.size()) {
    for (size_t i = 0; i < wanted.size(); ++i) sheet.correct(rows[i], (*draft)[i], wanted[i]);
  } else {
    // Namesakes that nothing sets apart any more.
    for (size_t i = 0; i < wanted.size(); ++i) {
      if (wanted[i].id() != id_from_name(wanted[i].name())) sheet.write_id(rows[i], wanted[i].id());
    }
  }

  EditedInventory edited{.before = std::move(before->panels), .put = std::move(plan.put)};
  encode(sheet.text(), old.encoding, edited);
  if (edited.bytes.size() > max_inventory_size) {
    return fail("the file would be too large; the limit is {} MiB", max_inventory_size / mebibyte);
  }
  auto after = parse_inventory(edited.bytes, file, catalog);
  if (!after) return std::unexpected(without_positions(after.error()));
  if (const auto same = check_reads_as(*after, wanted); !same) return std::unexpected(same.error());
  edited.after = std::move(*after);
  return edited;
}

}  // namespace panelfleet::config
