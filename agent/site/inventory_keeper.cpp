#include "site/inventory_keeper.hpp"

#include <google/protobuf/util/message_differencer.h>

#include <algorithm>

#include "config/inventory_cells.hpp"
#include "config/inventory_path.hpp"
#include "core/log.hpp"
#include "panel/order.hpp"
#include "site/serial_ports.hpp"

namespace panelfleet::site {
namespace {

// Health and events are published whole, so a large file must not make them large.
constexpr size_t max_fault_bytes = 4096;
constexpr size_t max_listed_lines = 200;

void list_lines(const std::vector<std::string>& lines,
                google::protobuf::RepeatedPtrField<std::string>& field) {
  const size_t listed = std::min(lines.size(), max_listed_lines);
  field.Assign(lines.begin(), lines.begin() + static_cast<std::ptrdiff_t>(listed));
  if (listed < lines.size()) field.Add(fmt::format("and {} more", lines.size() - listed));
}

v1::Health::IdChange id_change_message(const std::string& id, const std::string& former) {
  v1::Health::IdChange change;
  change.set_old_id(former);
  change.set_new_id(id);
  return change;
}

}  // namespace

InventoryKeeper::InventoryKeeper(Parts parts, storage::Snapshot& stored)
    : parts_(std::move(parts)),
      source_(parts_.config.inventory, parts_.catalog),
      rows_(std::move(stored.inventory)),
      file_watch_(parts_.config.inventory),
      csv_watch_(config::csv_beside(parts_.config.inventory)) {
  for (const v1::Health::IdChange& each : stored.id_changes) open_[each.new_id()] = each.old_id();
}

Expected<> InventoryKeeper::start() {
  InventorySource::Contents contents = source_.read(rows_);
  const bool editable = parts_.config.inventory_editable;
  // Nobody can answer at such a site, so there a change of id stands once the agent restarts.
  if (!editable) {
    store_changes(rows_, {});
    open_.clear();
  }
  if (!contents.rows && !(contents.blank && may_be_blank())) {
    config::Inventory usable = rows_;
    std::erase_if(usable,
                  [&](const v1::Panel& row) { return !parts_.catalog.find(row.profile()); });
    if (usable.empty()) return std::unexpected(contents.rows.error());
    parts_.apply(usable, {}, open_);
  }
  on_read(std::move(contents));
  watch_files();
  if (editable) watch_serial_ports();
  return {};
}

void InventoryKeeper::reload() {
  background_.run([this, running = rows_] { return source_.read(running); },
                  [this](InventorySource::Contents contents) { on_read(std::move(contents)); });
}

void InventoryKeeper::on_read(InventorySource::Contents contents) {
  if (contents.blank && may_be_blank()) contents.rows = config::Inventory();
  if (contents.rows) {
    IdChanges open = still_open(open_, find_id_changes(rows_, *contents.rows), *contents.rows);
    adopt(std::move(contents), std::move(open));
    return;
  }
  version_ = std::move(contents.version);
  fault_ = contents.rows.error();
  log::error("keeping the old inventory:\n{}", fault_);
  if (fault_.size() > max_fault_bytes) fault_.resize(fault_.rfind('\n', max_fault_bytes) + 1);
  parts_.on_health_changed();
}

void InventoryKeeper::edit(v1::Command command, std::function<void(v1::Result)> done) {
  background_.run([this, command = std::move(command), running = rows_,
                   blank = may_be_blank()] { return source_.edit(command, running, blank); },
                  [this, done = std::move(done)](InventorySource::Outcome outcome) {
                    done(on_edited(std::move(outcome)));
                  });
}

v1::Result InventoryKeeper::on_edited(InventorySource::Outcome outcome) {
  if (!outcome) {
    // So that a client which was behind finds the present version in health.
    if (outcome.error().outcome == v1::Result::REFUSED) reload();
    return panel::failed_result(outcome.error());
  }
  const config::Inventory& after = *outcome->after.rows;
  v1::Result result;
  result.set_outcome(v1::Result::OK);
  result.set_detail(outcome->remark);
  list_lines(config::describe_changes(outcome->before, after),
             *result.mutable_effect()->mutable_changes());

  // An id that the file changed awaits an answer, and a put of its row is one.
  IdChanges open = still_open(open_, find_id_changes(rows_, outcome->before), after);
  for (const std::string& id : outcome->put_ids) open.erase(id);
  adopt(std::move(outcome->after), std::move(open));
  return result;
}

void InventoryKeeper::adopt(InventorySource::Contents contents, IdChanges open) {
  if (contents.warnings != warnings_) {
    for (const std::string& warning : contents.warnings) log::warning("{}", warning);
  }
  for (const auto& [id, former] : open) {
    if (open_.contains(id)) continue;
    log::warning(
        "the inventory now has the id {} for the panel that was {}, whose history stays "
        "under that id; write {} in a column 'id' to get it back",
        id, former, former);
  }
  const IdChanges renamed = find_id_changes(rows_, *contents.rows);
  store_changes(*contents.rows, open);
  rows_ = std::move(*contents.rows);
  open_ = std::move(open);
  version_ = std::move(contents.version);
  warnings_ = std::move(contents.warnings);
  fault_.clear();
  parts_.apply(rows_, renamed, open_);
  parts_.on_health_changed();
}

// Stores how these differ from what the site has been running.
void InventoryKeeper::store_changes(const config::Inventory& rows, const IdChanges& open) {
  std::map<std::string_view, const v1::Panel*> gone;
  for (const v1::Panel& row : rows_) gone.emplace(row.id(), &row);
  for (const v1::Panel& row : rows) {
    const auto old = gone.extract(row.id());
    if (!old || !google::protobuf::util::MessageDifferencer::Equals(*old.mapped(), row)) {
      parts_.store.save(row);
    }
  }
  for (const auto& [id, row] : gone) parts_.store.delete_inventory_row(row->id());

  if (open == open_) return;
  for (const auto& [id, former] : open_) parts_.store.delete_id_change(id);
  for (const auto& [id, former] : open) parts_.store.save(id_change_message(id, former));
}

void InventoryKeeper::watch_files() {
  const auto poll_both = [this] {
    const bool file_changed = file_watch_.poll();
    return csv_watch_.poll() || file_changed;
  };
  background_.run(poll_both, [this](bool changed) {
    if (changed) reload();
    files_timer_.after(1s, [this] { watch_files(); });
  });
}

void InventoryKeeper::watch_serial_ports() {
  background_.run(&list_serial_ports, [this](const std::vector<std::string>& ports) {
    if (std::exchange(serial_ports_, ports) != ports) parts_.on_health_changed();
    ports_timer_.after(10s, [this] { watch_serial_ports(); });
  });
}

void InventoryKeeper::describe(v1::Health& health) const {
  health.set_inventory_editable(parts_.config.inventory_editable);
  health.set_inventory_version(version_);
  health.set_inventory_fault(fault_);
  list_lines(warnings_, *health.mutable_inventory_warnings());
  health.mutable_serial_ports()->Assign(serial_ports_.begin(), serial_ports_.end());
  health.clear_id_changes();
  for (const auto& [id, former] : open_) *health.add_id_changes() = id_change_message(id, former);
}

}  // namespace panelfleet::site
