#include <algorithm>
#include <memory>

#include "cli/inventory_command.hpp"
#include "cli/output.hpp"
#include "cli/selection.hpp"
#include "config/inventory_cells.hpp"
#include "config/spelling.hpp"
#include "core/names.hpp"
#include "core/target.hpp"
#include "core/text.hpp"
#include "core/utf8.hpp"

namespace panelfleet::cli {

// The cells that the flags give. The agent checks them, as it would in its file.
struct RowFlags {
  std::optional<std::string> id;
  std::optional<std::string> name;
  std::optional<std::string> profile;
  std::optional<std::string> address;
  std::optional<uint32_t> monitor_id;
  std::optional<std::string> tags;
  std::optional<std::string> mac;
  std::optional<uint32_t> baud;
  std::optional<std::string> wake_address;
  std::vector<std::string> labels;
  std::vector<std::string> add_tags;
  std::vector<std::string> remove_tags;
};

struct PanelEditFlags {
  InventoryFlags inventory;
  SelectionFlags selection;
  RowFlags row;
};

namespace {

void add_row_flags(CLI::App& command, RowFlags& flags) {
  command.add_option("--name", flags.name, "Its name, for people");
  command.add_option("--profile", flags.profile, "A profile, or a model that one lists");
  command.add_option("--address", flags.address, "HOST[:PORT], /dev/PORT or gateway://HOST:PORT");
  command.add_option("--monitor-id", flags.monitor_id, "The id that is set in its menu");
  command.add_option("--tags", flags.tags, "All its tags, joined by commas");
  command.add_option("--mac", flags.mac, "For Wake-on-LAN");
  command.add_option("--baud", flags.baud, "A serial port's speed");
  command.add_option("--wake-address", flags.wake_address, "Where its Wake-on-LAN goes");
  command.add_option("--label", flags.labels, "A further column; may be repeated")
      ->type_name("COLUMN=TEXT")
      ->allow_extra_args(false);
}

Expected<> apply_tag_flags(const RowFlags& flags, v1::Panel& row) {
  std::vector<std::string> tags(row.tags().begin(), row.tags().end());
  if (flags.tags) tags = config::split(*flags.tags, ",;");
  for (const std::string& list : flags.add_tags) {
    std::ranges::copy(config::split(list, ",;"), std::back_inserter(tags));
  }
  for (const std::string& list : flags.remove_tags) {
    if (!is_utf8(list)) return fail("--remove-tag: it is not UTF-8 text");
    for (const std::string& tag : config::split(list, ",;")) std::erase(tags, fold_tag(tag));
  }
  row.mutable_tags()->Assign(tags.begin(), tags.end());
  return {};
}

Expected<> apply_row_flags(const RowFlags& flags, v1::Panel& row) {
  if (flags.id) row.set_id(fold(*flags.id));
  if (flags.name) row.set_name(*flags.name);
  if (flags.profile) row.set_profile(*flags.profile);
  if (flags.address) row.set_address(*flags.address);
  if (flags.monitor_id) row.set_monitor_id(*flags.monitor_id);
  if (flags.mac) row.set_mac(*flags.mac);
  if (flags.baud) row.set_baud(*flags.baud);
  if (flags.wake_address) row.set_wake_address(*flags.wake_address);
  for (const std::string& label : flags.labels) {
    const size_t sign = label.find('=');
    if (sign == 0 || sign == std::string::npos) {
      return fail("--label: write {} as COLUMN=TEXT, such as room=204", quote(label));
    }
    const auto words = config::split(fold(label.substr(0, sign)), " _-");
    (*row.mutable_labels())[CLI::detail::join(words, "_")] = label.substr(sign + 1);
  }
  return apply_tag_flags(flags, row);
}

// Runs `action` with the one site that has the selected panels, and their rows.
Exit with_selected_rows(const ConnectionFlags& flags, const SelectionFlags& selection,
                        const std::function<Exit(BlockingConnection&, const SiteInventory&,
                                                 config::Inventory)>& action) {
  const auto target = to_target(selection);
  if (!target) return report_error(Exit::bad_input, target.error());
  const auto connection = BlockingConnection::open(flags, {.panels = true});
  if (!connection) return connection.error();
  const auto shares = split_by_site(*target, (*connection)->sites());
  if (!shares) return report_error(Exit::bad_input, shares.error());
  std::vector<std::string> sites;
  for (const auto& [site, share] : *shares) sites.push_back(site);
  const auto present = inventory_at((*connection)->fleet(), sites);
  if (!present) return present.error();

  config::Inventory rows = present->rows;
  std::erase_if(rows, [&](const v1::Panel& row) { return !target_includes(*target, row); });
  return action(**connection, *present, std::move(rows));
}

Expected<> check_id_is_free(const SiteInventory& present, const std::string& id) {
  if (std::ranges::find(present.rows, id, &v1::Panel::id) == present.rows.end()) return {};
  return fail("site {} already has a panel {}; choose another id", present.site, quote(id));
}

Exit run_panel_add(const PanelEditFlags& flags) {
  v1::Panel row;
  if (const auto applied = apply_row_flags(flags.row, row); !applied) {
    return report_error(Exit::bad_input, applied.error());
  }
  const auto connection = BlockingConnection::open(flags.inventory.connection, {.panels = true});
  if (!connection) return connection.error();
  const auto present = only_inventory((*connection)->fleet());
  if (!present) return present.error();
  if (const auto free = check_id_is_free(*present, row.id()); !free) {
    return report_error(Exit::bad_input, free.error());
  }
  return send_inventory_edit(**connection, *present, {row}, {}, flags.inventory);
}

Exit run_panel_edit(const PanelEditFlags& flags) {
  if (flags.selection.empty()) return report_error(Exit::bad_input, "name a panel, --tag or --all");
  const auto edit = [&](BlockingConnection& connection, const SiteInventory& present,
                        config::Inventory rows) {
    if (rows.empty() || (flags.row.id && rows.size() > 1)) {
      return report_error(Exit::bad_input,
                          rows.empty() ? "no panel matches" : "--id is for one panel");
    }
    std::vector<std::string> old_ids;
    for (v1::Panel& row : rows) {
      const std::string id = row.id();
      Expected<> done = apply_row_flags(flags.row, row);
      if (done && row.id() != id) {
        old_ids.push_back(id);
        done = check_id_is_free(present, row.id());
      }
      if (!done) return report_error(Exit::bad_input, done.error());
    }
    return send_inventory_edit(connection, present, rows, old_ids, flags.inventory);
  };
  return with_selected_rows(flags.inventory.connection, flags.selection, edit);
}

Exit run_panel_remove(const PanelEditFlags& flags) {
  if (flags.selection.empty()) return report_error(Exit::bad_input, "name a panel, --tag or --all");
  const auto remove = [&](BlockingConnection& connection, const SiteInventory& present,
                          const config::Inventory& rows) {
    if (rows.empty()) return report_error(Exit::bad_input, "no panel matches");
    std::vector<std::string> ids;
    for (const v1::Panel& row : rows) ids.push_back(row.id());
    return send_inventory_edit(connection, present, {}, ids, flags.inventory);
  };
  return with_selected_rows(flags.inventory.connection, flags.selection, remove);
}

Exit run_panel_export(const PanelEditFlags& flags) {
  const auto print = [](BlockingConnection& connection, const SiteInventory& present,
                        const config::Inventory& rows) {
    connection.warn_if_offline(present.site);
    print_stdout(config::export_inventory(rows));
    return Exit::done;
  };
  return with_selected_rows(flags.inventory.connection, flags.selection, print);
}

}  // namespace

void add_panel(CLI::App& app) {
  CLI::App& group = *app.add_subcommand("panel", "Add, edit, remove, import and export panels");
  group.require_subcommand(1);
  group.footer(R"(All but export need `inventory_editable: true` in the agent's config.

Examples:
  panelfleet panel add --name 'Lobby 3' --profile benq-st --address 192.0.2.23 --tags lobby
  panelfleet panel edit lobby-3 --name 'Lobby right' --label room=G01
  panelfleet panel edit --tag lobby --add-tag ground-floor
  panelfleet panel remove lobby-3
  panelfleet panel import screens.xlsx --column Standort=tags --dry-run
  panelfleet panel export > panels.csv)");

  const auto flags = std::make_shared<PanelEditFlags>();
  const auto subcommand = [&](const char* name, const char* help,
                              Exit (*run)(const PanelEditFlags&)) {
    CLI::App* command = group.add_subcommand(name, help);
    on_run(*command, [flags, run] { return run(*flags); });
    return command;
  };
  CLI::App* add = subcommand("add", "Add a row to a site's inventory", run_panel_add);
  CLI::App* edit = subcommand("edit", "Change rows; an empty value clears a cell", run_panel_edit);
  CLI::App* remove = subcommand("remove", "Remove rows; their history is kept", run_panel_remove);
  add_panel_import(group);
  CLI::App* exported = subcommand("export", "Print a site's inventory as CSV", run_panel_export);

  for (CLI::App* command : {edit, remove, exported}) {
    command->add_option("PANEL", flags->selection.panels, "The panels' ids");
    add_selection_flags(*command, flags->selection);
  }
  for (CLI::App* command : {edit, remove}) {
    command->add_flag("--all", flags->selection.all, "Every panel of the site");
    command->add_flag("--dry-run", flags->inventory.dry_run, "Only say what would change");
  }
  add->add_option("ID,--id", flags->row.id, "Its id; default: made from its name");
  edit->add_option("--id", flags->row.id, "Another id, or a former one to get its history back");
  for (CLI::App* command : {add, edit}) add_row_flags(*command, flags->row);
  add->get_option("--profile")->required();
  add->get_option("--address")->required();
  edit->add_option("--add-tag", flags->row.add_tags, "A tag to add; may be repeated")
      ->allow_extra_args(false);
  edit->add_option("--remove-tag", flags->row.remove_tags, "A tag to remove; may be repeated")
      ->allow_extra_args(false);
  for (CLI::App* command : {add, edit, remove}) add_inventory_flags(*command, flags->inventory);
  add_connection_flags(*exported, flags->inventory.connection);
}

}  // namespace panelfleet::cli
