#pragma once

#include <climits>
#include <string>
#include <vector>

#include "cli/selection.hpp"
#include "cli/time_flags.hpp"
#include "report/sheet.hpp"

// What `history` and `report` share: their flags, and the paging through each site's answers.
namespace panelfleet::cli {

struct RecordFlags {
  SelectionFlags selection;
  PeriodFlags period;
  bool csv = false;
  bool json = false;
  ConnectionFlags connection;
};

void add_record_flags(CLI::App& command, RecordFlags& flags);

struct Records {
  std::vector<v1::Answer> pages;
  // `failed` if a site could not be asked, which has then been said.
  Exit status = Exit::done;
  bool many_sites = false;
};

// Puts `question` to each site for the panels and the period of `flags`. It stops paging through
// events once it has `enough`.
std::expected<Records, Exit> fetch_records(const RecordFlags& flags, const v1::Query& question,
                                           int enough = INT_MAX);

void print_csv(report::Sheet sheet);

// Who or what brought an event about, such as `command by anna`.
std::string event_cause(const v1::Event& event);

}  // namespace panelfleet::cli
