#include "site/inventory_source.hpp"

#include <set>

#include "config/file.hpp"
#include "config/file_replace.hpp"
#include "config/inventory_cells.hpp"
#include "config/inventory_edit.hpp"
#include "config/inventory_path.hpp"
#include "config/workbook.hpp"
#include "site/file_watch.hpp"
#include "site/serial_ports.hpp"

namespace panelfleet::site {
namespace {

std::unexpected<profiles::Rejection> reject_edit(v1::Result::Outcome outcome, std::string detail,
                                                 bool can_force = false) {
  return std::unexpected(
      profiles::Rejection{.outcome = outcome, .detail = std::move(detail), .can_force = can_force});
}

std::unexpected<profiles::Rejection> changed_meanwhile() {
  return reject_edit(v1::Result::REFUSED,
                     "the inventory has changed meanwhile, so nothing was written; look at it as "
                     "it is now, and make the edit again");
}

// A row may stay where the file's owner has put it.
Expected<> check_new_addresses(const config::EditedInventory& edited) {
  std::set<std::string_view> listed;
  for (const v1::Panel& row : edited.before) listed.insert(row.address());
  for (const v1::Panel& row : edited.put) {
    if (listed.contains(row.address())) continue;
    const auto allowed = check_serial_path(*parse_address(row.address(), 0));
    if (!allowed) return fail("'{}': {}", row.id(), allowed.error());
  }
  return {};
}

}  // namespace

InventorySource::Contents InventorySource::read(const config::Inventory& running) const {
  const std::filesystem::path file = config::inventory_in_use(file_);
  return contents_of(file, config::read_file(file, config::max_inventory_size), running);
}

InventorySource::Contents InventorySource::contents_of(const std::filesystem::path& file,
                                                       const Expected<std::string>& bytes,
                                                       const config::Inventory& running) const {
  Contents contents;
  contents.version = fmt::format("{:016x}", std::hash<std::string>()(bytes.value_or("")));
  if (!bytes) {
    std::error_code error;
    contents.rows = std::unexpected(bytes.error());
    contents.blank = !exists(file, error) && !error;
    return contents;
  }
  if (auto parsed = config::parse_inventory_file(*bytes, file, catalog_, running)) {
    contents.rows = std::move(parsed->panels);
    contents.warnings = std::move(parsed->warnings);
  } else {
    contents.rows = std::unexpected(parsed.error());
  }
  contents.blank = !contents.rows && config::is_blank_file(*bytes);
  if (file != file_) {
    contents.warnings.push_back(
        fmt::format("the site goes on from {}, and the workbook {} is no longer read; delete the "
                    "CSV to go back",
                    file.string(), file_.filename().string()));
  }
  return contents;
}

InventorySource::Outcome InventorySource::edit(const v1::Command& command,
                                               const config::Inventory& running,
                                               bool may_be_blank) const {
  const std::filesystem::path source = config::inventory_in_use(file_);
  if (is_being_written(source)) {
    return reject_edit(v1::Result::BUSY,
                       "another program is writing the inventory file; try again once it is saved");
  }
  const auto bytes = config::read_file(source, config::max_inventory_size);
  const Contents old = contents_of(source, bytes, running);
  if (!command.inventory_version().empty() && command.inventory_version() != old.version) {
    return changed_meanwhile();
  }
  if (!old.rows && !(old.blank && may_be_blank)) {
    return reject_edit(v1::Result::REFUSED,
                       "the inventory file has a fault, which must be mended in the file first: " +
                           old.rows.error().substr(0, old.rows.error().find('\n')));
  }

  const bool workbook = bytes && config::is_workbook(*bytes);
  const std::filesystem::path target = workbook ? config::csv_beside(file_) : source;
  const config::InventoryEdit edit{
      .put = {command.put_panels().begin(), command.put_panels().end()},
      .remove = {command.delete_panels().begin(), command.delete_panels().end()}};
  auto edited = config::edit_inventory(
      workbook ? config::workbook_as_csv(*bytes, *old.rows, catalog_) : bytes.value_or(""), target,
      edit, catalog_, running);
  if (!edited) return reject_edit(v1::Result::INVALID, edited.error());
  if (const auto allowed = check_new_addresses(*edited); !allowed) {
    return reject_edit(v1::Result::INVALID, allowed.error());
  }

  Edited done{.before = edited->before, .after = old, .remark = edited->remark};
  for (const v1::Panel& row : edited->put) done.put_ids.push_back(row.id());
  if (old.rows && config::describe_changes(edited->before, edited->after).empty()) return done;

  if (workbook && !command.force()) {
    return reject_edit(
        v1::Result::REFUSED,
        fmt::format("{} is a workbook, which cannot be written back whole; edit it in your "
                    "spreadsheet, or use force to go on from a copy of its table in {}",
                    file_.filename().string(), target.filename().string()),
        true);
  }
  std::optional<std::string_view> expected;
  if (bytes && !workbook) expected = *bytes;
  const auto replaced = config::replace_file(target, expected, edited->bytes, source);
  if (!replaced) return reject_edit(v1::Result::REFUSED, replaced.error());
  if (*replaced == config::Replacement::changed_meanwhile) return changed_meanwhile();

  done.after = contents_of(target, edited->bytes, {});
  if (workbook) done.remark = done.after.warnings.back();
  return done;
}

}  // namespace panelfleet::site
