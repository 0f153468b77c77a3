#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/query.pb.h"
#include "report/sheet.hpp"

// The reports that the operator's commands print and the console offers as downloads. Times are
// RFC 3339, in UTC.
namespace panelfleet::report {

struct Asset {
  v1::Panel panel;
  // Empty if none is known.
  v1::PanelState state;
  // The site's agent is offline, so the state is only the last that was known.
  bool stale = false;
};

// ONLINE, ASLEEP, OFFLINE, STALE, or empty.
std::string link_text(const Asset& asset);

Sheet assets(std::span<const Asset> panels);

// These two take every page of the answers, from any number of sites.
Sheet usage(std::span<const v1::Answer> pages);
// Oldest first.
Sheet history(std::span<const v1::Answer> pages);

Sheet history(std::span<const v1::Event> events);

// The events of `pages`, each once and oldest first.
std::vector<v1::Event> events_in_order(std::span<const v1::Answer> pages);

// The query for the page after `answer`, if there is one.
std::optional<v1::Query> next_page(v1::Query query, const v1::Answer& answer);

// An event in a few words, such as `power: OFF -> ON`.
std::string describe(const v1::Event& event);

}  // namespace panelfleet::report
