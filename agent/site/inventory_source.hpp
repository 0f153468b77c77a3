#pragma once

#include <expected>
#include <filesystem>
#include <string>
#include <vector>

#include "config/inventory.hpp"
#include "panelfleet/v1/command.pb.h"
#include "profiles/catalog.hpp"

namespace panelfleet::site {

// A site's inventory on the disk. It has no state and every call blocks, so any thread but the
// loop's may use it.
class InventorySource {
 public:
  struct Contents {
    Expected<config::Inventory> rows;
    std::string version;
    std::vector<std::string> warnings;
    // The file is missing or empty, which is a fault unless the site is yet to get its panels.
    bool blank = false;
  };

  struct Edited {
    // The file may have changed since it was last read.
    config::Inventory before;
    Contents after;
    std::vector<std::string> put_ids;
    std::string remark;
  };
  using Outcome = std::expected<Edited, profiles::Rejection>;

  InventorySource(std::filesystem::path file, const profiles::Catalog& catalog)
      : file_(std::move(file)), catalog_(catalog) {}

  // Rows without an id keep the one that they have in `running`.
  Contents read(const config::Inventory& running) const;

  // Carries out `put_panels` and `delete_panels` on what the file holds now. A blank file is only
  // taken for an empty inventory if `may_be_blank`.
  Outcome edit(const v1::Command& command, const config::Inventory& running,
               bool may_be_blank) const;

 private:
  Contents contents_of(const std::filesystem::path& file, const Expected<std::string>& bytes,
                       const config::Inventory& running) const;

  std::filesystem::path file_;
  const profiles::Catalog& catalog_;
};

}  // namespace panelfleet::site
