#include "report/reports.hpp"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/time.hpp"
#include "core/value.hpp"

namespace panelfleet::report {
namespace {

Cell text_cell(const std::string& text) { return text.empty() ? Cell() : Cell(text); }

Cell number_cell(bool known, double number, double precision = 1) {
  return known ? Cell(std::round(number * precision) / precision) : Cell();
}

Cell time_cell(bool known, const google::protobuf::Timestamp& time) {
  return known ? Cell(google::protobuf::util::TimeUtil::ToString(time)) : Cell();
}

Cell value_cell(bool known, const Value& value) {
  if (!known) return {};
  return value.has_number_value() ? Cell(value.number_value()) : Cell(panelfleet::to_text(value));
}

Row usage_row(const std::string& site, const v1::Usage& used) {
  return {site,
          used.panel(),
          number_cell(used.has_hours_on(), used.hours_on(), 1e3),
          number_cell(used.has_hours_off(), used.hours_off(), 1e3),
          number_cell(used.has_hours_offline(), used.hours_offline(), 1e3),
          number_cell(used.has_hours_unknown(), used.hours_unknown(), 1e3),
          number_cell(used.has_availability(), used.availability(), 1e5),
          number_cell(used.has_peak_temperature_c(), used.peak_temperature_c()),
          number_cell(used.has_switches_made(), used.switches_made()),
          number_cell(used.has_switches_missed(), used.switches_missed())};
}

Row event_row(const v1::Event& event) {
  const bool has_outcome = event.outcome() != v1::Result::OUTCOME_UNSPECIFIED;
  return {time_cell(event.has_at(), event.at()),
          event.site(),
          text_cell(event.panel()),
          static_cast<double>(event.seq()),
          v1::Event::Kind_Name(event.kind()),
          text_cell(event.name()),
          value_cell(event.has_value(), event.value()),
          value_cell(event.has_previous(), event.previous()),
          text_cell(has_outcome ? v1::Result::Outcome_Name(event.outcome()) : ""),
          text_cell(event.cause()),
          text_cell(event.user()),
          text_cell(event.detail()),
          text_cell(fmt::to_string(fmt::join(event.changes(), "; ")))};
}

constexpr auto figure_columns = std::to_array<const char*>(
    {"on_air", "missed", "unknown", "hours_wanted", "hours_on_air", "hours_no_signal", "hours_dark",
     "hours_unreachable", "hours_wanted_unknown", "hours_unrecorded", "hours_on", "hours_saved",
     "estimated_kwh", "estimated_kwh_saved", "estimated_cost", "estimated_cost_saved"});

std::array<Cell, figure_columns.size()> figure_cells(const v1::Report::Row& row) {
  const auto hours_cell = [](double hours) { return number_cell(true, hours, 1e3); };
  const v1::WantedHours& hours = row.hours();
  return {number_cell(row.has_on_air(), row.on_air(), 1e4),
          number_cell(row.has_missed(), row.missed(), 1e4),
          number_cell(row.has_unknown(), row.unknown(), 1e4),
          hours_cell(hours.wanted_on()),
          hours_cell(hours.on_air()),
          hours_cell(hours.no_signal()),
          hours_cell(hours.dark()),
          hours_cell(hours.unreachable()),
          hours_cell(hours.unknown()),
          hours_cell(hours.unrecorded()),
          hours_cell(row.hours_on()),
          hours_cell(hours.saved()),
          number_cell(row.has_used_kwh(), row.used_kwh(), 1e3),
          number_cell(row.has_saved_kwh(), row.saved_kwh(), 1e3),
          number_cell(row.has_used_cost(), row.used_cost(), 1e2),
          number_cell(row.has_saved_cost(), row.saved_cost(), 1e2)};
}

Cell tags_cell(const v1::Panel& panel) {
  return text_cell(fmt::to_string(fmt::join(panel.tags(), " ")));
}

// The inventory's labels, as the last columns of a sheet.
class LabelColumns {
 public:
  // Call it once for each row of the sheet.
  void add_row(const v1::Panel& panel) {
    for (const auto& [name, text] : panel.labels()) {
      // As a number it follows the sheet's decimal mark.
      cells_[name][rows_] = name == "watts" && panel.has_watts() ? Cell(panel.watts()) : Cell(text);
    }
    ++rows_;
  }

  void append_to(Sheet& sheet) {
    for (auto& [name, cells] : cells_) {
      std::string column = name;
      while (std::ranges::count(sheet.columns, column) > 0) column.insert(0, "label_");
      sheet.columns.push_back(std::move(column));
      for (Row& row : sheet.rows) row.emplace_back();
      for (auto& [row, cell] : cells) sheet.rows[row].back() = std::move(cell);
    }
  }

 private:
  std::map<std::string, std::map<size_t, Cell>> cells_;
  size_t rows_ = 0;
};

}  // namespace

std::string link_text(const Asset& asset) {
  if (asset.stale) return "STALE";
  const auto link = asset.state.link();
  return link == v1::PanelState::LINK_UNSPECIFIED ? "" : v1::PanelState::Link_Name(link);
}

Sheet assets(std::span<const Asset> panels) {
  Sheet sheet{.columns = {"site", "panel", "name", "profile", "model", "serial_number", "firmware",
                          "operating_hours", "address", "monitor_id", "mac", "tags", "link",
                          "seen_at"}};
  LabelColumns labels;
  for (const Asset& asset : panels) {
    const auto& [panel, state, stale] = asset;
    sheet.rows.push_back(
        {panel.site(), panel.id(), text_cell(panel.name()), panel.profile(),
         text_cell(state.model()), text_cell(state.serial_number()), text_cell(state.firmware()),
         number_cell(state.has_operating_hours(), state.operating_hours()), panel.address(),
         number_cell(!panel.profile().empty(), panel.monitor_id()),
         text_cell(state.mac().empty() ? panel.mac() : state.mac()), tags_cell(panel),
         text_cell(link_text(asset)), time_cell(state.has_seen_at(), state.seen_at())});
    labels.add_row(panel);
  }
  labels.append_to(sheet);
  return sheet;
}

Sheet usage(const Records& records) {
  std::map<std::pair<std::string, std::string>, Row> rows;
  for (const v1::Answer& page : records.pages) {
    for (const v1::Usage& used : page.usage()) {
      rows.try_emplace({page.site(), used.panel()}, usage_row(page.site(), used));
    }
  }
  Sheet sheet{.columns = {"site", "panel", "hours_on", "hours_off", "hours_offline",
                          "hours_unknown", "availability", "peak_temperature_c", "switches_made",
                          "switches_missed", "name"}};
  LabelColumns labels;
  for (auto& [key, row] : rows) {
    const v1::Panel panel = records.panel(key.first, key.second);
    sheet.rows.emplace_back(std::move(row)).push_back(text_cell(panel.name()));
    labels.add_row(panel);
  }
  labels.append_to(sheet);
  return sheet;
}

Sheet history(std::span<const v1::Event> events, const Records& records) {
  Sheet sheet{.columns = {"at", "site", "panel", "seq", "kind", "name", "value", "previous",
                          "outcome", "cause", "user", "detail", "changes", "panel_name"}};
  LabelColumns labels;
  for (const v1::Event& event : events) {
    const v1::Panel panel = records.panel(event.site(), event.panel());
    sheet.rows.emplace_back(event_row(event)).push_back(text_cell(panel.name()));
    labels.add_row(panel);
  }
  labels.append_to(sheet);
  return sheet;
}

Sheet on_air_sheet(const v1::Report& report, const OnAirOptions& options) {
  const bool by_panel = options.grouping == OnAirOptions::Grouping::panel;
  Sheet sheet{.columns = by_panel ? std::vector<std::string>{"site", "panel", "name", "tags"}
                                  : std::vector<std::string>{"group", "panels"}};
  sheet.columns.insert(sheet.columns.end(), figure_columns.begin(), figure_columns.end());
  LabelColumns labels;
  for (const v1::Report::Row& row : report.rows()) {
    const v1::Panel& panel = row.panel();
    Row cells = by_panel ? Row{panel.site(), panel.id(), text_cell(panel.name()), tags_cell(panel)}
                         : Row{text_cell(row.name()), static_cast<double>(row.panels())};
    std::ranges::move(figure_cells(row), std::back_inserter(cells));
    sheet.rows.push_back(std::move(cells));
    labels.add_row(panel);
  }
  labels.append_to(sheet);
  return sheet;
}

void set_bounds(v1::Query& question, std::optional<WallTime> from, std::optional<WallTime> to) {
  const auto bound = [&](auto& part) {
    if (from) *part.mutable_from() = to_timestamp(*from);
    if (to) *part.mutable_to() = to_timestamp(*to);
  };
  question.has_events() ? bound(*question.mutable_events()) : bound(*question.mutable_usage());
}

std::optional<v1::Query> next_page(v1::Query query, const v1::Answer& answer) {
  if (!answer.more()) return std::nullopt;
  if (query.has_events() && !answer.events().empty()) {
    const uint64_t last = answer.events().rbegin()->seq();
    if (query.events().newest_first()) {
      query.mutable_events()->set_before_seq(last);
    } else {
      query.mutable_events()->set_after_seq(last);
    }
  } else if (query.has_usage() && !answer.usage().empty()) {
    query.mutable_usage()->set_after_panel(answer.usage().rbegin()->panel());
  } else if (query.has_samples() && !answer.samples().empty()) {
    *query.mutable_samples()->mutable_from() =
        to_timestamp(to_wall_time(answer.samples().rbegin()->at()) + 1ms);
  } else {
    return std::nullopt;
  }
  return query;
}

}  // namespace panelfleet::report
