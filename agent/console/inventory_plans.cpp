#include "console/inventory_plans.hpp"

#include <set>

#include "config/inventory_import.hpp"
#include "config/spelling.hpp"
#include "core/address.hpp"
#include "probe/host_range.hpp"

namespace panelfleet::console {
namespace {

template <class Field, class Items>
void assign_all(Field* field, const Items& items) {
  field->Assign(items.begin(), items.end());
}

// `list.csv:2: row 2: …` becomes `row 2: …`, since the page shows one file and no lines.
std::string without_position(std::string message, const std::string& file) {
  const size_t end = message.find(": ", file.size());
  if (message.starts_with(file) && end != std::string::npos) message.erase(0, end + 2);
  return message;
}

void add_changes(const config::ImportPlan& plan, v1::ImportPreview& preview) {
  assign_all(preview.mutable_added(), plan.added);
  assign_all(preview.mutable_removed(), plan.removed);
  preview.set_unchanged(static_cast<uint32_t>(plan.unchanged.size()));
  for (const auto& change : plan.changed) {
    auto& changed = *preview.add_changed();
    *changed.mutable_before() = change.before;
    *changed.mutable_after() = change.after;
    assign_all(changed.mutable_fields(), change.fields);
  }
}

void add_questions(const config::ImportPlan& plan, v1::ImportPreview& preview) {
  assign_all(preview.mutable_sheets(), plan.sheets);
  preview.set_sheet(plan.sheet);
  assign_all(preview.mutable_meanings(), config::column_meanings());
  assign_all(preview.mutable_missing_columns(), plan.missing_columns);
  for (const auto& found : plan.columns) {
    auto& column = *preview.add_columns();
    column.set_header(found.header);
    column.set_meaning(found.meaning);
    column.set_unknown(found.unknown);
    column.set_example(found.example);
  }
  for (const auto& found : plan.unknown_models) {
    auto& unknown = *preview.add_unknown_models();
    unknown.set_model(found.model);
    unknown.set_guess(found.guess);
    unknown.set_rows(static_cast<uint32_t>(found.rows.size()));
  }
}

}  // namespace

Expected<InventorySnapshot> snapshot_inventory(const client::FleetMirror& fleet,
                                               const std::string& site) {
  if (const auto current = fleet.check_current(site); !current) {
    return std::unexpected(current.error());
  }
  const client::SiteMirror& mirror = *fleet.find(site);
  // Against half of the rows, an import would add what is there already.
  if (!mirror.health || mirror.health->panels() != mirror.panels.size()) {
    return fail("the panels of site {} are still arriving; try again in a moment", site);
  }
  InventorySnapshot snapshot{.version = mirror.health->inventory_version()};
  for (const auto& [id, panel] : mirror.panels) snapshot.rows.emplace_back(panel).clear_site();
  return snapshot;
}

v1::ImportPreview preview_import(const v1::SheetUpload& upload, const InventorySnapshot& present,
                                 const profiles::Catalog& catalog) {
  const config::ImportChoices choices{
      .columns = {upload.columns().begin(), upload.columns().end()},
      .profiles = {upload.profiles().begin(), upload.profiles().end()},
      .sheet = upload.sheet(),
      .remove_missing = upload.remove_missing()};
  const config::ImportPlan plan =
      config::plan_import(upload.content(), upload.file_name(), present.rows, choices, catalog);

  v1::ImportPreview preview;
  preview.set_inventory_version(present.version);
  add_changes(plan, preview);
  add_questions(plan, preview);
  for (const std::string& problem : plan.problems) {
    preview.add_problems(without_position(problem, upload.file_name()));
  }
  for (const std::string& warning : plan.warnings) {
    preview.add_warnings(without_position(warning, upload.file_name()));
  }
  return preview;
}

Expected<v1::SearchSteps> search_steps(std::string_view ranges) {
  constexpr int hosts_per_step = 16;
  v1::SearchSteps plan;
  std::set<std::string> seen;
  for (const std::string& range : config::split(ranges, ",;\n")) {
    const auto hosts = probe::hosts_in(range);
    if (!hosts) return std::unexpected(hosts.error());
    for (const std::string& host : *hosts) {
      // Any port will do to check it.
      if (const auto address = parse_address(host, 1); !address) {
        return std::unexpected(address.error());
      }
      if (!seen.insert(host).second) continue;
      if (seen.size() % hosts_per_step == 1) plan.add_steps();
      plan.mutable_steps()->rbegin()->add_addresses(host);
    }
    if (seen.size() > probe::max_hosts_in_range) {
      return fail("that is more than {} addresses; search them in parts",
                  probe::max_hosts_in_range);
    }
  }
  if (seen.empty()) return fail("give the addresses to search, such as 192.168.1.1-254");
  return plan;
}

}  // namespace panelfleet::console
