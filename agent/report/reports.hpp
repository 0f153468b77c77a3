#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/query.pb.h"
#include "report/history.hpp"
#include "report/on_air.hpp"
#include "report/sheet.hpp"

// The reports that the operator's commands print and the console offers as downloads. Times are
// RFC 3339, in UTC. A row about one panel ends with its labels.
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

Sheet usage(const Records& records);
// `records` gives the panels' names and labels.
Sheet history(std::span<const v1::Event> events, const Records& records);
// The report's rows, without their total.
Sheet on_air_sheet(const v1::Report& report, const OnAirOptions& options);

// Sets the period of a question for events or usage. An absent bound stays open.
void set_bounds(v1::Query& question, std::optional<WallTime> from, std::optional<WallTime> to);

// The query for the page after `answer`, if there is one.
std::optional<v1::Query> next_page(v1::Query query, const v1::Answer& answer);

}  // namespace panelfleet::report
