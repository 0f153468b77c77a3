#include "config/inventory_clashes.hpp"

#include <fmt/format.h>

#include "core/text.hpp"

namespace panelfleet::config {
namespace {

uint32_t effective_baud(const v1::Panel& panel, const profiles::Catalog& catalog) {
  return baud_or_usual(catalog.find(panel.profile())->framing(), panel.baud());
}

}  // namespace

void ClashFinder::add_present(const v1::Panel& panel) {
  if (catalog_.find(panel.profile()) == nullptr) return;
  const std::string owner = "the panel " + quote(panel.id());
  line_of(panel, owner).owners_by_monitor_id.emplace(panel.monitor_id(), owner);
  macs_.emplace(panel.mac(), MacUse{.owner = owner, .address = panel.address()});
}

void ClashFinder::check_id(const v1::Panel& panel, const InventoryRow& row) {
  const auto [owner, fresh] = rows_by_id_.emplace(panel.id(), row.number());
  if (fresh) return;
  const bool derived = row.cell(Column::id).empty();
  row.report(derived ? Column::name : Column::id, "same id",
             fmt::format("row {} already has the id '{}'; give each panel its own{}", owner->second,
                         panel.id(), derived ? ", or a tag for its shop" : ""));
}

void ClashFinder::check_connection(const v1::Panel& panel, const InventoryRow& row) {
  const std::string owner = fmt::format("row {}", row.number());
  check_line(panel, row, owner);
  if (panel.mac().empty()) return;
  // The panels of a chain may all be woken through the first.
  const MacUse& first =
      macs_.emplace(panel.mac(), MacUse{.owner = owner, .address = panel.address()}).first->second;
  if (first.address == panel.address()) return;
  row.warn(
      Column::mac, "same MAC",
      fmt::format("{} also has the MAC {}, so Wake-on-LAN would miss one of them; correct it, or "
                  "leave it empty",
                  first.owner, panel.mac()));
}

ClashFinder::SharedAddress& ClashFinder::line_of(const v1::Panel& panel, const std::string& owner) {
  const SharedAddress line{.owner = owner,
                           .profile = catalog_.find(panel.profile()),
                           .baud = effective_baud(panel, catalog_)};
  return lines_.emplace(panel.address(), line).first->second;
}

void ClashFinder::check_line(const v1::Panel& panel, const InventoryRow& row,
                             const std::string& owner) {
  SharedAddress& line = line_of(panel, owner);
  if (line.profile->framing() != catalog_.find(panel.profile())->framing()) {
    row.report(
        Column::profile, "other protocol",
        fmt::format("{} cannot share {} with the {} of {}, which speaks another "
                    "protocol; give it a line of its own",
                    panel.profile(), quote(panel.address()), line.profile->name(), line.owner));
  } else if (line.baud != effective_baud(panel, catalog_)) {
    row.report(Column::baud, "other baud rate",
               fmt::format("this row means {} baud and {} means {}; give panels that share "
                           "an address the same rate",
                           effective_baud(panel, catalog_), line.owner, line.baud));
  }
  const auto [first, fresh] = line.owners_by_monitor_id.emplace(panel.monitor_id(), owner);
  if (fresh) return;
  row.report(row.cell(Column::monitor_id).empty() ? Column::address : Column::monitor_id,
             "same monitor id",
             fmt::format("{} also has monitor id {} at {}; correct the address, or give "
                         "each panel of a chain its own monitor_id",
                         first->second, panel.monitor_id(), quote(panel.address())));
}

}  // namespace panelfleet::config
