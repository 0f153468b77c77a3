#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/query.pb.h"

namespace panelfleet::report {

// What the sites have answered to one question.
struct Records {
  std::vector<v1::Answer> pages;
  // The chosen panels that are in an inventory now, by site and id.
  std::map<std::pair<std::string, std::string>, v1::Panel> panels;
  // By site: why it was not asked.
  std::map<std::string, std::string> offline;
  // By site: why it was asked in vain.
  std::map<std::string, std::string> failed;

  // Only its site and id, if it is in no inventory.
  v1::Panel panel(const std::string& site, const std::string& id) const;
  // A sentence for each site whose records are missing.
  std::vector<std::string> missing_sites() const;
};

}  // namespace panelfleet::report
