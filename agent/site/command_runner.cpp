#include "site/command_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/json.hpp"
#include "core/text.hpp"
#include "site/broadcasts.hpp"
#include "site/command_checks.hpp"

namespace panelfleet::site {
namespace {

constexpr size_t max_pending_bytes = size_t{32} << 20U;

size_t size_in_memory(const v1::CommandRecord& record) {
  constexpr size_t bytes_per_order = 1024;
  return record.SpaceUsedLong() + bytes_per_order * (1 + record.panels().size());
}

Value as_value(const google::protobuf::Message& message) {
  Value value;
  std::ignore = from_json(to_json(message), *value.mutable_struct_value());
  return value;
}

// The event's `changes` tell of each row, so a few ids are enough.
Value edited_ids(const v1::Command& command) {
  constexpr size_t max_named = 3;
  std::vector<std::string> ids;
  for (const v1::Panel& row : command.put_panels())
    ids.push_back(row.id().empty() ? row.name() : row.id());
  ids.insert(ids.end(), command.delete_panels().begin(), command.delete_panels().end());
  return text_value(ids.size() > max_named ? fmt::format("{} panels", ids.size())
                                           : fmt::format("{}", fmt::join(ids, ", ")));
}

}  // namespace

CommandRunner::CommandRunner(const panel::Context& context, Fleet& fleet, Rules& rules,
                             storage::Store& store, ResultPublisher::Send send,
                             InventoryHandler inventory)
    : context_(context),
      fleet_(fleet),
      rules_(rules),
      store_(store),
      inventory_(std::move(inventory)),
      results_(context.clock, store, std::move(send)) {}

void CommandRunner::receive(v1::Command command, bool to_all_sites) {
  ++received_;
  const WallTime now = context_.clock.wall();
  const bool has_own_id = !command.id().empty();
  if (!has_own_id) command.set_id(random_hex(16));

  v1::CommandRecord record;
  record.set_fingerprint(fingerprint(command));
  *record.mutable_received_at() = to_timestamp(now);
  record.set_uptime_ms(context_.clock.uptime().count());
  *record.mutable_command() = std::move(command);
  if (!admit(record, has_own_id)) return;

  auto panels = targeted_panels(record.command(), fleet_, to_all_sites, now);
  if (panels) record.mutable_panels()->Assign(panels->begin(), panels->end());

  const JobPtr job = make_job(std::move(record));
  job->to_all_sites = to_all_sites;
  store_.log_command(job->record);
  if (!panels) {
    refuse(*job, {}, {.outcome = v1::Result::INVALID, .detail = panels.error()});
    return;
  }
  store_.commit([this, job, ids = std::move(*panels)](bool logged) {
    job->logged = logged;
    run(job, ids);
  });
}

// Answers the command itself if it is not to be run.
bool CommandRunner::admit(const v1::CommandRecord& record, bool has_own_id) {
  const std::string& id = record.command().id();
  const auto reject = [&](v1::Result::Outcome outcome, std::string detail) {
    results_.reject(id, outcome, std::move(detail));
    return false;
  };
  if (*pending_bytes_ > max_pending_bytes) {
    return reject(v1::Result::BUSY,
                  fmt::format("the limit of {} MiB of unfinished commands is reached; wait for "
                              "their results",
                              max_pending_bytes >> 20U));
  }
  if (!has_own_id) return true;

  switch (deduplicator_.enter(id, record.fingerprint(), context_.clock.now())) {
    case CommandDeduplicator::Verdict::fresh:
      return true;
    case CommandDeduplicator::Verdict::repeat:
      results_.repeat(id);
      return false;
    case CommandDeduplicator::Verdict::conflict:
      return reject(v1::Result::INVALID,
                    "another command had this id within the last hour; use a new id");
    case CommandDeduplicator::Verdict::full:
      return reject(v1::Result::BUSY,
                    fmt::format("the limit of {} command ids an hour is reached; wait, or leave "
                                "the id out",
                                CommandDeduplicator::capacity));
  }
  std::unreachable();
}

CommandRunner::JobPtr CommandRunner::make_job(v1::CommandRecord record) {
  const size_t size = size_in_memory(record);
  *pending_bytes_ += size;
  return {new Job{.record = std::move(record)}, [pending = pending_bytes_, size](const Job* job) {
            *pending -= size;
            delete job;
          }};
}

void CommandRunner::resume(std::span<const storage::SeenCommand> recent,
                           std::vector<storage::OpenCommand> open) {
  const Clock& clock = context_.clock;
  for (const storage::SeenCommand& seen : recent) {
    const Duration age = std::max<Duration>(clock.wall() - seen.received_at, 0s);
    deduplicator_.enter(seen.id, seen.fingerprint, clock.now() - age);
  }
  for (storage::OpenCommand& command : open) resume(std::move(command));
}

void CommandRunner::resume(storage::OpenCommand open) {
  std::vector<std::string> owed(open.record.panels().begin(), open.record.panels().end());
  const bool has_panels = !owed.empty();
  if (!has_panels) owed.emplace_back();
  for (v1::Result& result : open.results) {
    std::erase(owed, result.panel());
    results_.republish(std::move(result));
  }
  if (owed.empty()) return;

  const JobPtr job = make_job(std::move(open.record));
  job->resumed = true;
  if (may_resume(job->record) && has_panels == is_for_panels(job->command())) {
    run(job, has_panels ? std::span(owed) : std::span<std::string>());
    return;
  }
  for (const std::string& panel : owed) {
    refuse(*job, panel,
           {.outcome = v1::Result::INTERRUPTED,
            .detail = "the agent stopped before the outcome was known, and the command is too old "
                      "to run again; send it again if it still applies"});
  }
}

bool CommandRunner::may_resume(const v1::CommandRecord& record) const {
  const WallTime now = context_.clock.wall();
  const WallTime received = to_wall_time(record.received_at());
  const WallTime expiry = record.command().has_expires_at()
                              ? to_wall_time(record.command().expires_at())
                              : received + 60s + context_.boot_wait;
  // A machine that has booted since may have a wrong clock, and cannot tell the command's age.
  const Duration uptime = context_.clock.uptime();
  const bool rebooted = uptime < Duration(record.uptime_ms()) || uptime <= now - received;
  return !rebooted && received <= now && now < expiry && check_shape(record.command(), now);
}

void CommandRunner::run(const JobPtr& job, std::span<const std::string> panels) {
  const v1::Command& command = job->command();
  if (is_for_inventory(command)) {
    run_on_inventory(job);
  } else if (!is_for_panels(command)) {
    edit_rules(*job);
  } else if (panels.empty()) {
    v1::Result result;
    result.set_outcome(v1::Result::OK);
    result.set_detail("no panel of this site matches");
    publish(*job, std::move(result));
  } else if (command.set().empty() && command.get().empty()) {
    for (const std::string& id : panels) override_rules(*job, id);
  } else {
    run_on_panels(job, panels);
  }
}

bool CommandRunner::refuse_if_expired(const Job& job, const std::string& panel) {
  const v1::Command& command = job.command();
  if (!command.has_expires_at() || to_wall_time(command.expires_at()) > context_.clock.wall()) {
    return false;
  }
  refuse(job, panel, {.outcome = v1::Result::EXPIRED, .detail = "expires_at has passed"});
  return true;
}

bool CommandRunner::refuse_if_unlisted(const Job& job, const std::string& panel) {
  if (fleet_.find(panel) != nullptr) return false;
  refuse(job, panel,
         {.outcome = v1::Result::INVALID,
          .detail = fmt::format("this site's inventory has no panel {}", quote(panel))});
  return true;
}

void CommandRunner::edit_rules(const Job& job) {
  if (refuse_if_expired(job, {})) return;
  const v1::Command& command = job.command();
  v1::Result result = rules_.edit(command, job.to_all_sites);
  if (result.outcome() == v1::Result::OK) {
    // Only one of these is not empty.
    const std::string name = command.put_schedule().name() + command.delete_schedule() +
                             command.put_policy().name() + command.delete_policy();
    record_event(job, result, text_value(fold(name)));
  }
  publish(job, std::move(result));
}

void CommandRunner::run_on_inventory(const JobPtr& job) {
  if (refuse_if_expired(*job, {})) return;
  if (job->resumed) {
    refuse(*job, {},
           {.outcome = v1::Result::INTERRUPTED,
            .detail = "the agent stopped before the outcome was known; look at the inventory "
                      "before you send it again"});
    return;
  }
  inventory_(job->command(), [this, job](v1::Result result) {
    if (result.outcome() == v1::Result::OK && !job->command().has_find_panels()) {
      record_event(*job, result, edited_ids(job->command()));
    }
    publish(*job, std::move(result));
  });
}

void CommandRunner::override_rules(const Job& job, const std::string& panel) {
  if (refuse_if_unlisted(job, panel) || refuse_if_expired(job, panel)) return;
  const v1::Command& command = job.command();
  control::PanelController& controller = *rules_.controller().find(panel);
  v1::Result result;
  result.set_panel(panel);
  result.set_outcome(v1::Result::OK);
  if (command.has_maintenance()) {
    controller.begin_maintenance(command.maintenance());
    record_event(job, result, as_value(command.maintenance()));
  } else if (command.has_silence()) {
    controller.silence(command.silence());
    record_event(job, result, as_value(command.silence()));
  } else if (controller.release()) {
    record_event(job, result, switch_value(true));
  } else {
    result.set_detail("it had no hold, maintenance or silence");
  }
  // Whoever gets the result can count on the state having it too.
  fleet_.find(panel)->flush();
  publish(job, std::move(result));
}

void CommandRunner::run_on_panels(const JobPtr& job, std::span<const std::string> ids) {
  const panel::Order order = order_of(*job);
  std::vector<PanelPlan> shares;
  for (const std::string& id : ids) {
    if (refuse_if_unlisted(*job, id)) continue;
    panel::Panel* panel = fleet_.find(id);
    shares.push_back({.panel = panel, .plan = panel->check(order)});
  }
  if (job->command().broadcast() && !job->resumed) arrange_broadcasts(shares);

  for (auto& [panel, plan] : shares) {
    if (!plan) {
      refuse(*job, panel->id(), plan.error());
    } else if (job->resumed && !plan->repeatable()) {
      refuse(*job, panel->id(),
             {.outcome = v1::Result::INTERRUPTED,
              .detail = "the agent stopped before the outcome was known, and this is not safe to "
                        "repeat; look at the panel before you send it again"});
    } else {
      submit(job, *panel, std::move(*plan));
    }
  }
}

panel::Order CommandRunner::order_of(const Job& job) const {
  const v1::Command& command = job.command();
  panel::Order order{.set = command.set(),
                     .get = {command.get().begin(), command.get().end()},
                     .cause = job.cause(),
                     .force = command.force()};
  if (command.has_expires_at()) {
    // Bounded, since an Instant holds fewer years than a Timestamp.
    const Duration left = to_wall_time(command.expires_at()) - context_.clock.wall();
    order.expires = context_.clock.now() + std::clamp<Duration>(left, -1s, std::chrono::years(1));
  }
  return order;
}

void CommandRunner::submit(const JobPtr& job, panel::Panel& panel, panel::Plan plan) {
  auto on_result = [this, job, asked = plan.values()](v1::Result result) {
    if (!asked.empty()) record_event(*job, result, record_value(asked));
    publish(*job, std::move(result));
  };
  const v1::Command& command = job->command();
  std::optional<WallTime> hold_until;
  if (command.has_hold_until()) hold_until = to_wall_time(command.hold_until());
  rules_.controller()
      .find(panel.id())
      ->command(std::move(plan), to_wall_time(job->record.received_at()), hold_until,
                std::move(on_result));
}

void CommandRunner::publish(const Job& job, v1::Result result) {
  result.set_id(job.command().id());
  result.set_total(std::max(1, job.record.panels_size()));
  result.set_not_logged(!job.logged);
  panel::Panel* panel = job.command().set().empty() ? nullptr : fleet_.find(result.panel());
  if (panel != nullptr) panel->show_outcome(result);
  results_.publish(std::move(result));
}

void CommandRunner::refuse(const Job& job, const std::string& panel,
                           const profiles::Rejection& rejection) {
  v1::Result result = panel::failed_result(rejection);
  result.set_panel(panel);
  publish(job, std::move(result));
}

void CommandRunner::record_event(const Job& job, const v1::Result& result, Value value) {
  v1::Event event;
  *event.mutable_at() = to_timestamp(context_.clock.wall());
  event.set_panel(result.panel());
  event.set_kind(v1::Event::COMMAND);
  event.set_name(action_of(job.command()));
  *event.mutable_value() = std::move(value);
  event.set_cause(job.cause());
  event.set_outcome(result.outcome());
  event.set_detail(result.detail());
  *event.mutable_changes() = result.effect().changes();
  event.set_user(job.command().user());
  store_.append(std::move(event));
}

}  // namespace panelfleet::site
