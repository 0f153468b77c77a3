#pragma once

#include <optional>
#include <string>

#include "panelfleet/v1/report.pb.h"
#include "report/period.hpp"
#include "report/records.hpp"

// How much of their wanted time panels were on air, and the energy that they used and saved.
namespace panelfleet::report {

struct OnAirOptions {
  enum class Grouping { panel, fleet, site, tag, label };

  Grouping grouping = Grouping::panel;
  // For Grouping::label.
  std::string label;
  // For the panels whose inventory gives none.
  std::optional<double> watts;
  // Of a kWh.
  std::optional<double> price;
};

// From what a user typed; each may be empty. `by` is `panel`, `fleet`, `site`, `tag`, or
// `label:NAME`. A number may have a decimal comma.
Expected<OnAirOptions> read_on_air_options(std::string_view by, std::string_view watts,
                                           std::string_view price);

// `Asset Tag` becomes `asset_tag`, as it does in an inventory's header.
std::string label_name(std::string_view written);

// What each site must be asked.
v1::Query on_air_query(const LocalPeriod& period);

v1::Report on_air(const Records& records, const LocalPeriod& period, const OnAirOptions& options);

}  // namespace panelfleet::report
