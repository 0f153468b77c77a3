#pragma once

#include <climits>
#include <string>
#include <vector>

#include "cli/selection.hpp"
#include "cli/time_flags.hpp"
#include "client/gather.hpp"
#include "report/sheet.hpp"

// What `history` and `report` share: their flags, and the asking of each site.
namespace panelfleet::cli {

struct RecordFlags {
  SelectionFlags selection;
  std::string label;
  PeriodFlags period;
  bool csv = false;
  bool decimal_comma = false;
  bool json = false;
  ConnectionFlags connection;
};

void add_record_flags(CLI::App& command, RecordFlags& flags);

Expected<client::PanelChoice> to_choice(const RecordFlags& flags);

struct FetchedRecords {
  report::Records records;
  // `failed` if a site could not be asked, which has then been said.
  Exit status = Exit::done;
  bool many_sites = false;
};

// Puts `question` to each site for the panels of `flags`. It stops paging through a site's events
// once it has `enough`.
std::expected<FetchedRecords, Exit> fetch_records(const RecordFlags& flags,
                                                  const v1::Query& question, int enough = INT_MAX);
// The same, for the period of `flags` too.
std::expected<FetchedRecords, Exit> fetch_period(const RecordFlags& flags, v1::Query question,
                                                 int enough = INT_MAX);

// As CSV or as lines of JSON, whichever `flags` ask for.
void print_sheet(report::Sheet sheet, const RecordFlags& flags);

// Who or what brought an event about, such as `command by anna`.
std::string event_cause(const v1::Event& event);

}  // namespace panelfleet::cli
