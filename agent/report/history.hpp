#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "panelfleet/v1/report.pb.h"
#include "report/records.hpp"

// The events of many sites as one history.
namespace panelfleet::report {

// The question for the events that pass what a user typed; each may be empty. `kind` is `change`,
// `command`, `alert`, or the name of an Event.Kind.
Expected<v1::Query> history_query(std::string_view user, std::string_view kind,
                                  std::string_view cause);

// The events of `pages`, each once and oldest first.
std::vector<v1::Event> events_in_order(std::span<const v1::Answer> pages);

// By site: the `seq` of the oldest event that has been shown.
using HistoryCursor = std::map<std::string, uint64_t>;

// Reads `HistoryPage.next`.
Expected<HistoryCursor> parse_cursor(std::string_view text);

// The newest `size` events. Each site must have given more from before `cursor`, or all it has.
v1::HistoryPage history_page(const Records& records, HistoryCursor cursor, int size);

// An event in a few words, such as `power: OFF -> ON`.
std::string describe(const v1::Event& event);

}  // namespace panelfleet::report
