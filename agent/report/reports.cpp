#include "report/reports.hpp"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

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
          text_cell(event.detail())};
}

std::string describe_request(const Value& asked) {
  if (!asked.has_struct_value()) return panelfleet::to_text(asked);
  std::set<std::string> pairs;
  for (const auto& [name, value] : asked.struct_value().fields()) {
    pairs.insert(name + "=" + panelfleet::to_text(value));
  }
  return fmt::to_string(fmt::join(pairs, " "));
}

std::string describe_change(const v1::Event& event) {
  const std::string now = event.has_value() ? panelfleet::to_text(event.value()) : "unknown";
  if (!event.has_previous()) return fmt::format("{}: {}", event.name(), now);
  return fmt::format("{}: {} -> {}", event.name(), panelfleet::to_text(event.previous()), now);
}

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
  for (const Asset& asset : panels) {
    const auto& [panel, state, stale] = asset;
    sheet.rows.push_back(
        {panel.site(), panel.id(), text_cell(panel.name()), panel.profile(),
         text_cell(state.model()), text_cell(state.serial_number()), text_cell(state.firmware()),
         number_cell(state.has_operating_hours(), state.operating_hours()), panel.address(),
         number_cell(panel.monitor_id() > 0, panel.monitor_id()),
         text_cell(state.mac().empty() ? panel.mac() : state.mac()),
         text_cell(fmt::to_string(fmt::join(panel.tags(), " "))), text_cell(link_text(asset)),
         time_cell(state.has_seen_at(), state.seen_at())});
  }
  return sheet;
}

Sheet usage(std::span<const v1::Answer> pages) {
  std::map<std::pair<std::string, std::string>, Row> rows;
  for (const v1::Answer& page : pages) {
    for (const v1::Usage& used : page.usage()) {
      rows.try_emplace({page.site(), used.panel()}, usage_row(page.site(), used));
    }
  }
  Sheet sheet{.columns = {"site", "panel", "hours_on", "hours_off", "hours_offline",
                          "hours_unknown", "availability", "peak_temperature_c", "switches_made",
                          "switches_missed"}};
  for (auto& [key, row] : rows) sheet.rows.push_back(std::move(row));
  return sheet;
}

Sheet history(std::span<const v1::Answer> pages) { return history(events_in_order(pages)); }

Sheet history(std::span<const v1::Event> events) {
  Sheet sheet{.columns = {"at", "site", "panel", "seq", "kind", "name", "value", "previous",
                          "outcome", "cause", "user", "detail"}};
  for (const v1::Event& event : events) sheet.rows.push_back(event_row(event));
  return sheet;
}

std::vector<v1::Event> events_in_order(std::span<const v1::Answer> pages) {
  std::map<std::pair<std::string, uint64_t>, const v1::Event*> by_seq;
  for (const v1::Answer& page : pages) {
    for (const v1::Event& event : page.events()) by_seq[{page.site(), event.seq()}] = &event;
  }
  // Sites are merged by time, but a clock that was set back must not reorder one site's events.
  std::multimap<WallTime, v1::Event> by_time;
  std::map<std::string, WallTime> latest;
  for (const auto& [key, event] : by_seq) {
    WallTime& time = latest[key.first];
    time = std::max(time, to_wall_time(event->at()));
    by_time.emplace(time, *event)->second.set_site(key.first);
  }
  std::vector<v1::Event> events;
  events.reserve(by_time.size());
  for (auto& [time, event] : by_time) events.push_back(std::move(event));
  return events;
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

std::string describe(const v1::Event& event) {
  const std::string detail = event.detail().empty() ? "" : " (" + event.detail() + ")";
  switch (event.kind()) {
    case v1::Event::CHANGED:
      return describe_change(event) + detail;
    case v1::Event::COMMAND:
      return fmt::format("{} {}: {}{}", event.name(), describe_request(event.value()),
                         v1::Result::Outcome_Name(event.outcome()), detail);
    case v1::Event::ALERT_RAISED:
      if (event.name() == "PANEL_REPLACED") {
        return fmt::format("==== PANEL_REPLACED: a new panel begins here{} ====", detail);
      }
      return fmt::format("{} raised{}", event.name(), detail);
    case v1::Event::ALERT_CLEARED:
      return fmt::format("{} cleared{}", event.name(), detail);
    default:
      return event.name() + detail;
  }
}

}  // namespace panelfleet::report
