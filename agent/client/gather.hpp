#pragma once

#include <climits>
#include <functional>
#include <string>

#include "client/fleet_mirror.hpp"
#include "client/pages.hpp"
#include "panelfleet/v1/target.pb.h"
#include "report/records.hpp"

// Puts one question about the past to every site that it concerns.
namespace panelfleet::client {

// Which panels a report is about, by today's inventories.
struct PanelChoice {
  // Empty for every site.
  std::string site;
  // In canonical form.
  v1::Target target;
  // If it is set, only the panels that have `label_text` under it, in any letter case.
  std::string label;
  std::string label_text;

  // Reads `shop=Bremen`, or nothing.
  Expected<> set_label(std::string_view written);
  bool includes(const v1::Panel& panel) const;
};

struct GatherRequest {
  PanelChoice choice;
  // For events or usage, with no panels named.
  v1::Query question;
  // By site: its `before_seq`.
  std::map<std::string, uint64_t> before;
  // A query is not paged on once it has given so many rows.
  int enough = INT_MAX;
  // No query is paged on once all have given more than this together.
  int max_rows = INT_MAX;
};

// Asks all sites at once, and may call `done` from inside the call. An agent that is too old to
// filter is asked for everything, and its rows are filtered here.
void gather(const FleetMirror& fleet, const Ask& ask, const GatherRequest& request,
            std::function<void(report::Records)> done);

}  // namespace panelfleet::client
