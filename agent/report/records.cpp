#include "report/records.hpp"

#include <fmt/format.h>

namespace panelfleet::report {

v1::Panel Records::panel(const std::string& site, const std::string& id) const {
  if (const auto known = panels.find({site, id}); known != panels.end()) return known->second;
  v1::Panel former;
  former.set_site(site);
  former.set_id(id);
  return former;
}

std::vector<std::string> Records::missing_sites() const {
  std::vector<std::string> sentences;
  for (const auto* sites : {&offline, &failed}) {
    for (const auto& [site, cause] : *sites) {
      sentences.push_back(fmt::format("The records of {} are missing: {}.", site, cause));
    }
  }
  return sentences;
}

}  // namespace panelfleet::report
