#include "console/timeline.hpp"

#include "core/condition.hpp"
#include "core/time.hpp"
#include "report/reports.hpp"

namespace panelfleet::console {
namespace {

constexpr int max_timeline_events = 50'000;

// Takes `queries` from the back. One that goes newest first is only after one event.
void fetch_each(const client::Ask& ask, const std::string& site, std::vector<v1::Query> queries,
                client::Pages pages, const std::function<void(Expected<client::Pages>)>& done) {
  if (queries.empty()) {
    done(std::move(pages));
    return;
  }
  const v1::Query query = std::move(queries.back());
  queries.pop_back();
  const int enough = query.events().newest_first() ? 1 : max_timeline_events;
  const auto go_on = [=](const Expected<client::Pages>& all) {
    all ? fetch_each(ask, site, queries, *all, done) : done(all);
  };
  client::fetch_pages(ask, site, query, enough, go_on, std::move(pages));
}

}  // namespace

v1::Timeline make_timeline(const v1::Period& period, const client::Pages& pages) {
  v1::Timeline timeline;
  const auto& gaps = *timeline.mutable_unobserved() = pages.back().unobserved();
  auto gap = gaps.begin();
  LinkAndPower state;
  WallTime reached = to_wall_time(period.from());

  const auto extend = [&](WallTime to, v1::Condition::Kind condition) {
    to = std::min(to, to_wall_time(period.to()));
    if (to <= reached) return;
    auto& segments = *timeline.mutable_segments();
    if (segments.empty() || segments.rbegin()->condition() != condition) {
      *segments.Add()->mutable_from() = to_timestamp(reached);
      segments.rbegin()->set_condition(condition);
    }
    *segments.rbegin()->mutable_to() = to_timestamp(reached = to);
  };
  const auto advance = [&](WallTime to) {
    for (; gap != gaps.end() && to_wall_time(gap->from()) < to; ++gap) {
      extend(to_wall_time(gap->from()), state.condition());
      extend(to_wall_time(gap->to()), v1::Condition::UNKNOWN);
    }
    extend(to, state.condition());
  };

  for (const v1::Event& event : report::events_in_order(pages)) {
    advance(to_wall_time(event.at()));
    const auto change = change_in(event);
    // The outage that ended here may lie before the period, and it voided the power.
    if (change == StateChange::online && event.previous().string_value() == "OFFLINE") {
      state.apply(StateChange::offline);
    }
    if (change) state.apply(*change);
    if (event.kind() == v1::Event::ALERT_RAISED) *timeline.add_replacements() = event.at();
  }
  advance(to_wall_time(period.to()));
  return timeline;
}

void fetch_timeline(const client::Ask& ask, const std::string& site, const std::string& panel,
                    const v1::Period& period, std::function<void(Expected<v1::Timeline>)> done) {
  std::vector<v1::Query> queries(1);
  auto& within = *queries[0].mutable_events();
  within.set_panel(panel);
  for (const char* name : {"link", "power", "PANEL_REPLACED"}) within.add_names(name);
  *within.mutable_from() = period.from();
  *within.mutable_to() = period.to();
  for (const char* name : {"link", "power"}) {
    auto& before = *queries.emplace_back().mutable_events();
    before.set_panel(panel);
    before.add_names(name);
    *before.mutable_to() = period.from();
    before.set_newest_first(true);
    before.set_limit(1);
  }
  fetch_each(ask, site, queries, {}, [period, done = std::move(done)](const auto& pages) {
    if (!pages) {
      done(std::unexpected(pages.error()));
    } else if (pages->back().more()) {
      done(fail("the limit is {} events; choose a shorter period", max_timeline_events));
    } else {
      done(make_timeline(period, *pages));
    }
  });
}

}  // namespace panelfleet::console
