#include "storage/write_batch.hpp"

#include <algorithm>
#include <ranges>
#include <set>

namespace panelfleet::storage {
namespace {

// Roughly what an entry takes beside its text.
constexpr size_t entry_overhead = 200;

size_t size_of(const EventRow& event) {
  return entry_overhead + event.panel.size() + event.name.size() + event.body.size();
}

size_t size_of(const std::string& id, const CommandRows& command) {
  size_t total = entry_overhead + id.size() + (command.record ? command.record->size() : 0);
  for (const auto& [panel, result] : command.results) total += entry_overhead + result.size();
  return total;
}

}  // namespace

EventRow to_row(v1::Event event) {
  EventRow row{.at = to_wall_time(event.at()),
               .panel = event.panel(),
               .name = event.name(),
               .change = change_in(event),
               .succeeded = event.outcome() == v1::Result::OK};
  if (event.kind() == v1::Event::COMMAND && event.has_switch_at()) {
    row.switch_at = to_wall_time(event.switch_at());
  }
  event.clear_epoch();
  event.clear_seq();
  event.clear_at();
  event.clear_panel();
  event.clear_name();
  row.body = event.SerializeAsString();
  return row;
}

std::vector<std::string> ids_by_arrival(const std::map<std::string, CommandRows>& commands) {
  std::map<size_t, std::string> ids;
  for (const auto& [id, command] : commands) ids.emplace(command.order, id);
  const auto ordered = std::views::values(ids);
  return {ordered.begin(), ordered.end()};
}

void WriteBatch::put(RecordKey key, std::optional<std::string> body) {
  records_.insert_or_assign(std::move(key), std::move(body));
}

void WriteBatch::add(v1::Event event) {
  event_bytes_ += size_of(events_.emplace_back(to_row(std::move(event))));
  keep_within_budget();
}

void WriteBatch::add(v1::Sample sample) {
  const WallTime hour = std::chrono::floor<std::chrono::hours>(to_wall_time(sample.at()));
  const auto [entry, is_new] = samples_.try_emplace({hour, sample.panel()});
  Chunk& chunk = entry->second;
  const size_t before = chunk.body.size();
  chunk.add(std::move(sample));
  sample_bytes_ += chunk.body.size() - before + (is_new ? entry_overhead : 0);
  keep_within_budget();
}

void WriteBatch::add(const v1::WantedChange& change) {
  add_wanted(change.panel(), {.at = to_wall_time(change.at()), .power = change.power()});
}

// Of too many steps the older half becomes one, which says that they are not known.
void WriteBatch::add_wanted(const std::string& panel, WantedStep step) {
  constexpr size_t max_steps = 512;
  std::vector<WantedStep>& steps = wanted_[panel];
  if (steps.size() == max_steps) {
    steps.front().power = v1::WantedChange::POWER_UNSPECIFIED;
    steps.erase(steps.begin() + 1, steps.begin() + max_steps / 2);
  }
  steps.push_back(step);
}

void WriteBatch::add(const v1::CommandRecord& command) {
  merge(command.command().id(), {.record = command.SerializeAsString(),
                                 .received_at = to_wall_time(command.received_at()),
                                 .fingerprint = command.fingerprint()});
  keep_within_budget();
}

void WriteBatch::add(const v1::Result& result) {
  merge(result.id(), {.results = {{result.panel(), result.SerializeAsString()}}});
  keep_within_budget();
}

void WriteBatch::close(const std::string& id) {
  merge(id, {.closed = true});
  keep_within_budget();
}

WriteBatch WriteBatch::take(bool with_samples) {
  WriteBatch taken = std::exchange(*this, WriteBatch(budget_));
  if (!with_samples) {
    std::swap(samples_, taken.samples_);
    std::swap(sample_bytes_, taken.sample_bytes_);
  }
  return taken;
}

void WriteBatch::put_back(WriteBatch earlier) {
  WriteBatch later = std::exchange(*this, std::move(earlier));
  for (auto& [key, body] : later.records_) put(key, std::move(body));
  std::ranges::move(later.events_, std::back_inserter(events_));
  event_bytes_ += later.event_bytes_;
  for (const std::string& id : ids_by_arrival(later.commands_)) {
    merge(id, std::move(later.commands_.at(id)));
  }
  for (const auto& [key, chunk] : later.samples_) {
    const auto [entry, is_new] = samples_.try_emplace(key);
    entry->second.add(chunk);
    sample_bytes_ += chunk.body.size() + (is_new ? entry_overhead : 0);
  }
  for (const auto& [panel, steps] : later.wanted_) {
    for (const WantedStep& step : steps) add_wanted(panel, step);
  }
  mark_published(later.published_seq_);
  losses_.events += later.losses_.events;
  losses_.last_event_at = std::max(losses_.last_event_at, later.losses_.last_event_at);
  losses_.commands += later.losses_.commands;
  losses_.samples |= later.losses_.samples;
  keep_within_budget();
}

bool WriteBatch::durable() const {
  return !events_.empty() || !records_.empty() || !wanted_.empty() ||
         std::ranges::any_of(std::views::values(commands_), [](const CommandRows& command) {
           return command.record || !command.results.empty();
         });
}

void WriteBatch::merge(const std::string& id, CommandRows later) {
  const auto [entry, is_new] = commands_.try_emplace(id);
  CommandRows& command = entry->second;
  if (is_new || later.record) {
    command_bytes_ += size_of(id, later) - (is_new ? 0 : size_of(id, command));
    command = std::move(later);
    command.order = next_order_++;
    return;
  }
  for (auto& [panel, result] : later.results) {
    const auto [slot, is_first] = command.results.try_emplace(panel);
    command_bytes_ += result.size() - slot->second.size() + (is_first ? entry_overhead : 0);
    slot->second = std::move(result);
  }
  command.closed |= later.closed;
}

// Each step drops a good part at once, so that the next additions are cheap again.
void WriteBatch::keep_within_budget() {
  while (bytes() > budget_) {
    if (!samples_.empty()) {
      drop_samples();
    } else if (command_bytes_ > budget_ / 4) {
      drop_commands();
    } else {
      drop_events();
    }
  }
}

void WriteBatch::drop_samples() {
  const WallTime oldest = samples_.begin()->first.first;
  while (!samples_.empty() && samples_.begin()->first.first == oldest) {
    sample_bytes_ -= entry_overhead + samples_.begin()->second.body.size();
    samples_.erase(samples_.begin());
  }
  losses_.samples = true;
}

// The end of a command that is already on disk goes last: without it, a restart would resume it.
void WriteBatch::drop_commands() {
  std::vector<std::string> ids = ids_by_arrival(commands_);
  std::ranges::stable_partition(
      ids, [&](const auto& id) { return commands_.at(id).record.has_value(); });
  const size_t target = command_bytes_ / 4 * 3;
  for (const std::string& id : ids) {
    if (command_bytes_ <= target) break;
    command_bytes_ -= size_of(id, commands_.at(id));
    commands_.erase(id);
    ++losses_.commands;
  }
}

// Drops the oldest quarter, but for each panel's last change of link and of power: usage would be
// wrong from then on without them. Only a fleet too large for the budget loses those too.
void WriteBatch::drop_events() {
  const auto end = events_.begin() + static_cast<ptrdiff_t>((events_.size() + 3) / 4);
  std::set<std::pair<std::string, std::string>> superseded;
  for (auto later = end; later != events_.end(); ++later) {
    if (later->change) superseded.emplace(later->panel, later->name);
  }
  std::vector<EventRow> old(std::make_move_iterator(events_.begin()), std::make_move_iterator(end));
  events_.erase(events_.begin(), end);
  size_t spare = old.size() * 3 / 4;
  for (EventRow& event : std::views::reverse(old)) {
    if (spare > 0 && event.change && superseded.emplace(event.panel, event.name).second) {
      events_.push_front(std::move(event));
      --spare;
    } else {
      event_bytes_ -= size_of(event);
      losses_.last_event_at = std::max(losses_.last_event_at, event.at);
      ++losses_.events;
    }
  }
}

}  // namespace panelfleet::storage
