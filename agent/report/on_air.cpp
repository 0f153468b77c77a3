#include "report/on_air.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "core/text.hpp"

namespace panelfleet::report {
namespace {

using Grouping = OnAirOptions::Grouping;
using ReportRow = v1::Report::Row;

constexpr int max_worst = 10;
// Less than a minute is a panel's start or a schedule's stagger, and no news.
constexpr double negligible_hours = 1.0 / 60;

Expected<std::optional<double>> read_amount(std::string_view written, std::string_view what,
                                            std::string_view example) {
  constexpr double max_amount = 1'000'000;
  std::string text(trim(written));
  if (text.empty()) return std::nullopt;
  std::ranges::replace(text, ',', '.');
  double amount = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data(), end, amount).ptr == end && amount > 0 && amount <= max_amount) {
    return amount;
  }
  return fail("{} is not {}; write a number above 0, such as {}", quote(written), what, example);
}

void add_hours(v1::WantedHours& sum, const v1::WantedHours& more) {
  sum.set_wanted_on(sum.wanted_on() + more.wanted_on());
  sum.set_on_air(sum.on_air() + more.on_air());
  sum.set_no_signal(sum.no_signal() + more.no_signal());
  sum.set_dark(sum.dark() + more.dark());
  sum.set_unreachable(sum.unreachable() + more.unreachable());
  sum.set_unknown(sum.unknown() + more.unknown());
  sum.set_saved(sum.saved() + more.saved());
  sum.set_unrecorded(sum.unrecorded() + more.unrecorded());
}

void add_row(ReportRow& sum, const ReportRow& more) {
  sum.set_panels(sum.panels() + more.panels());
  add_hours(*sum.mutable_hours(), more.hours());
  sum.set_hours_on(sum.hours_on() + more.hours_on());
  if (more.has_used_kwh()) sum.set_used_kwh(sum.used_kwh() + more.used_kwh());
  if (more.has_saved_kwh()) sum.set_saved_kwh(sum.saved_kwh() + more.saved_kwh());
}

// Shares are of the summed hours, so a panel weighs as much as it was wanted.
void derive(ReportRow& row, std::optional<double> price) {
  if (const v1::WantedHours& hours = row.hours(); hours.wanted_on() > 0) {
    row.set_on_air(hours.on_air() / hours.wanted_on());
    row.set_missed((hours.no_signal() + hours.dark() + hours.unreachable()) / hours.wanted_on());
    row.set_unknown(hours.unknown() / hours.wanted_on());
  }
  if (price && row.has_used_kwh()) row.set_used_cost(row.used_kwh() * *price);
  if (price && row.has_saved_kwh()) row.set_saved_cost(row.saved_kwh() * *price);
}

ReportRow panel_row(v1::Panel panel, const v1::Usage& usage, double period_hours,
                    const OnAirOptions& options) {
  ReportRow row;
  row.set_name(panel.name().empty() ? panel.id() : panel.name());
  row.set_panels(1);
  row.set_hours_on(usage.hours_on());
  *row.mutable_hours() = usage.wanted();
  if (!usage.has_wanted()) row.mutable_hours()->set_unrecorded(period_hours);
  if (const auto watts = panel.has_watts() ? panel.watts() : options.watts) {
    const double kilowatts = *watts / 1000;
    row.set_used_kwh(usage.hours_on() * kilowatts);
    // With no record of what was wanted, the saving is not zero but unknown.
    if (row.hours().saved() > 0 || row.hours().unrecorded() < negligible_hours) {
      row.set_saved_kwh(row.hours().saved() * kilowatts);
    }
  }
  *row.mutable_panel() = std::move(panel);
  derive(row, options.price);
  return row;
}

bool played_a_part(const v1::Usage& usage) {
  return usage.hours_on() + usage.hours_off() + usage.hours_offline() + usage.wanted().wanted_on() >
         0;
}

// By site and id.
std::vector<ReportRow> panel_rows(const Records& records, const LocalPeriod& period,
                                  const OnAirOptions& options) {
  const std::chrono::duration<double, std::ratio<3600>> length = period.to - period.from;
  std::map<std::pair<std::string, std::string>, const v1::Usage*> usages;
  for (const v1::Answer& page : records.pages) {
    for (const v1::Usage& usage : page.usage()) usages[{page.site(), usage.panel()}] = &usage;
  }
  std::vector<ReportRow> rows;
  for (const auto& [key, usage] : usages) {
    if (!records.panels.contains(key) && !played_a_part(*usage)) continue;
    rows.push_back(
        panel_row(records.panel(key.first, key.second), *usage, length.count(), options));
  }
  return rows;
}

// An empty name stands for having no tag, or no such label.
std::vector<std::string> groups_of(const v1::Panel& panel, const OnAirOptions& options) {
  if (options.grouping == Grouping::fleet) return {"fleet"};
  if (options.grouping == Grouping::site) return {panel.site()};
  if (options.grouping == Grouping::tag && !panel.tags().empty()) {
    return {panel.tags().begin(), panel.tags().end()};
  }
  const auto label = panel.labels().find(options.label);
  return {options.grouping == Grouping::label && label != panel.labels().end() ? label->second
                                                                               : ""};
}

// Spellings that differ only in case are one group, and the nameless one comes last.
std::vector<ReportRow> group_rows(const std::vector<ReportRow>& panels,
                                  const OnAirOptions& options) {
  std::map<std::pair<bool, std::string>, ReportRow> groups;
  for (const ReportRow& panel : panels) {
    for (const std::string& name : groups_of(panel.panel(), options)) {
      ReportRow& group = groups[{name.empty(), fold(name)}];
      if (group.panels() == 0) group.set_name(name);
      add_row(group, panel);
    }
  }
  std::vector<ReportRow> rows;
  for (auto& [key, group] : groups) derive(rows.emplace_back(std::move(group)), options.price);
  return rows;
}

void add_worst(v1::Report& report, const std::vector<ReportRow>& panels) {
  std::vector<const ReportRow*> short_of_wanted;
  for (const ReportRow& row : panels) {
    if (row.hours().wanted_on() - row.hours().on_air() >= negligible_hours) {
      short_of_wanted.push_back(&row);
    }
  }
  std::ranges::stable_sort(short_of_wanted, {}, &ReportRow::on_air);
  for (const ReportRow* row : short_of_wanted) {
    if (report.worst_size() < max_worst) *report.add_worst() = *row;
  }
}

void add_chart(v1::Report& report, const Records& records, const LocalPeriod& period) {
  for (int part = 0; part < std::ssize(period.parts); ++part) {
    ReportRow& bar = *report.add_chart();
    bar.set_name(period.parts[part].name);
    for (const v1::Answer& page : records.pages) {
      if (part < page.parts_size()) add_hours(*bar.mutable_hours(), page.parts(part));
    }
    derive(bar, std::nullopt);
  }
}

void add_notes(v1::Report& report, const Records& records, const std::vector<ReportRow>& panels) {
  std::set<std::string> old_sites;
  for (const v1::Answer& page : records.pages) {
    if (!page.usage().empty() && !page.usage(0).has_wanted()) old_sites.insert(page.site());
  }
  for (const std::string& site : old_sites) {
    report.add_notes(fmt::format(
        "Site {} needs an upgrade to 0.2.0 to record what is wanted, so it has no score.", site));
  }
  // `sentence` takes the count of panels, such as `2 of 9 panels`, and the unrecorded hours.
  const auto note = [&](const auto& concerns, std::string_view sentence) {
    const auto count = std::ranges::count_if(panels, concerns);
    const std::string share = fmt::format("{} of {}", count, counted(panels.size(), "panel"));
    if (count == 0) return;
    report.add_notes(
        fmt::format(fmt::runtime(sentence), share, report.total().hours().unrecorded()));
  };
  note(
      [](const ReportRow& row) { return row.hours().unrecorded() >= negligible_hours; },
      "What was wanted is not on record for {}, for {:.1f} hours in all: before a panel was added, "
      "before version 0.2.0, or beyond the history. Those hours are not scored.");
  note([](const ReportRow& row) { return !row.has_on_air(); },
       "No score for {}: no schedule or hold is known to have wanted them on.");
  note([](const ReportRow& row) { return !row.has_used_kwh(); },
       "No energy for {}: neither their site's inventory (from version 0.2.0) nor a default gives "
       "their watts.");
}

}  // namespace

std::string label_name(std::string_view written) {
  std::string name = fold(written);
  std::ranges::replace_if(name, [](char c) { return c == ' ' || c == '-'; }, '_');
  return name;
}

Expected<OnAirOptions> read_on_air_options(std::string_view by, std::string_view watts,
                                           std::string_view price) {
  static const std::map<std::string, Grouping> groupings{{"", Grouping::panel},
                                                         {"panel", Grouping::panel},
                                                         {"fleet", Grouping::fleet},
                                                         {"site", Grouping::site},
                                                         {"tag", Grouping::tag}};
  constexpr std::string_view label_prefix = "label:";
  OnAirOptions options;
  if (const std::string name = fold(by); groupings.contains(name)) {
    options.grouping = groupings.at(name);
  } else if (name.starts_with(label_prefix) && name != label_prefix) {
    options.grouping = Grouping::label;
    options.label = label_name(name.substr(label_prefix.size()));
  } else {
    return fail("{} is no way to group; write panel, fleet, site, tag, or a label as in label:shop",
                quote(by));
  }
  const auto draw = read_amount(watts, "a draw in watts", "120");
  if (!draw) return std::unexpected(draw.error());
  const auto rate = read_amount(price, "the price of a kWh", "0.30");
  if (!rate) return std::unexpected(rate.error());
  options.watts = *draw;
  options.price = *rate;
  return options;
}

v1::Query on_air_query(const LocalPeriod& period) {
  v1::Query query;
  v1::Query::Usage& usage = *query.mutable_usage();
  *usage.mutable_from() = to_timestamp(period.from);
  *usage.mutable_to() = to_timestamp(period.to);
  for (const LocalPeriod::Part& part : period.parts) {
    if (part.from > period.from) *usage.add_splits() = to_timestamp(part.from);
  }
  return query;
}

v1::Report on_air(const Records& records, const LocalPeriod& period, const OnAirOptions& options) {
  v1::Report report;
  report.set_title(period.title);
  *report.mutable_period()->mutable_from() = to_timestamp(period.from);
  *report.mutable_period()->mutable_to() = to_timestamp(period.to);

  std::vector<ReportRow> rows = panel_rows(records, period, options);
  for (const ReportRow& row : rows) add_row(*report.mutable_total(), row);
  derive(*report.mutable_total(), options.price);
  add_worst(report, rows);
  add_chart(report, records, period);
  for (std::string& sentence : records.missing_sites()) report.add_notes(std::move(sentence));
  add_notes(report, records, rows);
  if (options.grouping != Grouping::panel) rows = group_rows(rows, options);
  for (ReportRow& row : rows) *report.add_rows() = std::move(row);
  return report;
}

}  // namespace panelfleet::report
