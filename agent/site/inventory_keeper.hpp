#pragma once

#include <functional>

#include "config/config.hpp"
#include "loop/background_work.hpp"
#include "site/file_watch.hpp"
#include "site/id_changes.hpp"
#include "site/inventory_source.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// Decides which inventory a site runs: what its file says, or the last good one while that is
// faulty. Once started, it touches the file only on a thread of its own.
class InventoryKeeper {
 public:
  struct Parts {
    Loop& loop;
    const config::Config& config;
    const profiles::Catalog& catalog;
    storage::Store& store;
    // Runs these rows. `renamed` is since the last call, and `open` is what awaits an answer.
    std::function<void(const config::Inventory&, const IdChanges& renamed, const IdChanges& open)>
        apply;
    // What `describe` says has changed.
    std::function<void()> on_health_changed;
  };

  InventoryKeeper(Parts parts, storage::Snapshot& stored);

  // Fails if the file is faulty and there is no last good inventory.
  Expected<> start();
  void reload();

  // For `put_panels` and `delete_panels`. Edits are made in the order of their arrival.
  void edit(v1::Command command, std::function<void(v1::Result)> done);

  const config::Inventory& rows() const { return rows_; }
  void describe(v1::Health& health) const;

 private:
  void on_read(InventorySource::Contents contents);
  v1::Result on_edited(InventorySource::Outcome outcome);
  void adopt(InventorySource::Contents contents, IdChanges open);
  void store_changes(const config::Inventory& rows, const IdChanges& open);
  void watch_files();
  void watch_serial_ports();
  bool may_be_blank() const { return parts_.config.inventory_editable && rows_.empty(); }

  Parts parts_;
  InventorySource source_;
  config::Inventory rows_;
  IdChanges open_;
  std::string version_;
  std::string fault_;
  std::vector<std::string> warnings_;
  std::vector<std::string> serial_ports_;
  // Only the background thread polls these two.
  FileWatch file_watch_;
  FileWatch csv_watch_;
  Timer files_timer_{parts_.loop};
  Timer ports_timer_{parts_.loop};
  BackgroundWork background_{parts_.loop};
};

}  // namespace panelfleet::site
