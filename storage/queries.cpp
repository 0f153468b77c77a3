#include "storage/queries.hpp"

#include <algorithm>
#include <set>

#include "core/expected.hpp"
#include "core/text.hpp"
#include "storage/events.hpp"
#include "storage/samples.hpp"
#include "storage/usage.hpp"

namespace panelfleet::storage {
namespace {

constexpr size_t max_page_rows = 1000;

// Beyond any Timestamp, and still far from overflowing.
constexpr Interval all_time{.from = WallTime(-Duration(1LL << 50)),
                            .to = WallTime(Duration(1LL << 50))};

// What the three kinds of query have in common.
struct Scope {
  Interval period;
  size_t limit;
};

Expected<Scope> scope_of(const auto& query) {
  if (query.limit() > max_page_rows) {
    return fail("`limit` is {}, and a page holds at most 1,000 rows; ask page by page",
                query.limit());
  }
  const Interval period{.from = query.has_from() ? to_wall_time(query.from()) : all_time.from,
                        .to = query.has_to() ? to_wall_time(query.to()) : all_time.to};
  if (period.from > period.to) return fail("`from` is later than `to`; swap them");
  return Scope{.period = period, .limit = query.limit() == 0 ? max_page_rows : query.limit()};
}

// Absent if the query does not narrow them.
std::optional<std::vector<std::string>> panels_of(const auto& query, const QueryJob& job) {
  std::optional<std::vector<std::string>> chosen;
  const auto narrow_to = [&](const auto& ids) {
    std::set<std::string> folded;
    for (const std::string& id : ids) folded.insert(fold(id));
    if (!chosen) chosen.emplace(folded.begin(), folded.end());
    std::erase_if(*chosen, [&](const std::string& id) { return !folded.contains(id); });
  };
  if (!query.panel().empty()) narrow_to(std::vector{query.panel()});
  if (!query.tag().empty()) narrow_to(job.tagged);
  if (!query.panels().empty()) narrow_to(query.panels());
  return chosen;
}

Expected<PeriodParts> parts_of(const v1::Query::Usage& query) {
  std::vector<WallTime> splits;
  for (const auto& split : query.splits()) splits.push_back(to_wall_time(split));
  if (splits.size() > max_page_rows || !std::ranges::is_sorted(splits)) {
    return fail("`splits` takes at most 1,000 times, in rising order");
  }
  return PeriodParts{.splits = std::move(splits)};
}

void add_unobserved(v1::Answer& answer, std::vector<Interval> gaps) {
  // Too many to list are joined, which errs on the side of knowing less.
  if (gaps.size() > max_page_rows) {
    gaps[max_page_rows - 1].to = gaps.back().to;
    gaps.resize(max_page_rows);
  }
  for (const Interval& gap : gaps) {
    v1::Period& period = *answer.add_unobserved();
    *period.mutable_from() = to_timestamp(gap.from);
    *period.mutable_to() = to_timestamp(gap.to);
  }
}

Expected<v1::Answer> answer_events(Database& database, const QueryJob& job) {
  const v1::Query::Events& query = job.query.events();
  const auto scope = scope_of(query);
  if (!scope) return std::unexpected(scope.error());
  EventFilter filter{.panels = panels_of(query, job),
                     .names = {query.names().begin(), query.names().end()},
                     .contents = query,
                     .after_seq = query.after_seq(),
                     .before_seq = query.before_seq(),
                     .newest_first = query.newest_first(),
                     .limit = scope->limit};
  if (scope->period != all_time) filter.period = scope->period;
  EventPage page = read_events(database, filter, job.epoch);

  v1::Answer answer;
  for (v1::Event& event : page.events) *answer.add_events() = std::move(event);
  answer.set_more(page.more);
  if (query.has_from()) {
    const Interval past{.from = scope->period.from,
                        .to = std::min(scope->period.to, job.runs.back().to)};
    add_unobserved(answer, read_coverage(database, job.runs).gaps(past));
  }
  return answer;
}

Expected<v1::Answer> answer_samples(Database& database, const QueryJob& job) {
  const v1::Query::Samples& query = job.query.samples();
  const auto scope = scope_of(query);
  if (!scope) return std::unexpected(scope.error());
  if (query.panel().empty()) return fail("a query for samples needs a `panel`");
  auto samples = read_samples(database, fold(query.panel()), scope->period, scope->limit + 1);

  v1::Answer answer;
  answer.set_more(samples.size() > scope->limit);
  if (answer.more()) samples.pop_back();
  for (v1::Sample& sample : samples) *answer.add_samples() = std::move(sample);
  return answer;
}

Expected<v1::Answer> answer_usage(Database& database, const QueryJob& job) {
  const v1::Query::Usage& query = job.query.usage();
  const auto scope = scope_of(query);
  if (!scope) return std::unexpected(scope.error());
  auto parts = parts_of(query);
  if (!parts) return std::unexpected(parts.error());
  const WallTime now = job.runs.back().to;
  const Coverage coverage = read_coverage(database, job.runs);
  Interval period = scope->period;
  if (!query.has_to()) period.to = std::max(now, period.from);
  if (!query.has_from()) period.from = std::min(coverage.start(now), period.to);

  std::vector<std::string> panels = read_panel_ids(database, query.after_panel());
  if (const auto chosen = panels_of(query, job)) {
    const std::set<std::string> wanted(chosen->begin(), chosen->end());
    std::erase_if(panels, [&](const std::string& panel) { return !wanted.contains(panel); });
  }
  v1::Answer answer;
  answer.set_more(panels.size() > scope->limit);
  if (answer.more()) panels.resize(scope->limit);
  for (v1::Usage& usage : read_usage(database, panels, coverage, period, now, *parts)) {
    *answer.add_usage() = std::move(usage);
  }
  for (const WantedTally& tally : parts->tallies) *answer.add_parts() = tally.hours();
  return answer;
}

v1::Answer with_id_and_epoch(v1::Answer answer, const QueryJob& job) {
  answer.set_id(job.query.id());
  answer.set_epoch(job.epoch);
  return answer;
}

}  // namespace

v1::Answer answer(Database& database, const QueryJob& job) {
  Expected<v1::Answer> found =
      fail("the query has no question; add `events`, `samples` or `usage`");
  database.transaction([&] {
    if (job.query.has_events()) found = answer_events(database, job);
    if (job.query.has_samples()) found = answer_samples(database, job);
    if (job.query.has_usage()) found = answer_usage(database, job);
  });
  return found ? with_id_and_epoch(std::move(*found), job) : error_answer(job, found.error());
}

v1::Answer error_answer(const QueryJob& job, std::string why) {
  v1::Answer answer;
  answer.set_error(std::move(why));
  answer.set_more(false);
  return with_id_and_epoch(std::move(answer), job);
}

}  // namespace panelfleet::storage
