#include "panel/poller.hpp"

#include "core/log.hpp"
#include "panel/readings.hpp"

namespace panelfleet::panel {
namespace {

// A panel needs a moment to carry out a key or a reset.
constexpr Duration side_effect_delay = 1s;
constexpr int max_refused_pings = 3;

bool may_change(const profiles::Setting& written, const profiles::Read& read) {
  const profiles::Stage stage = written.stage();
  if (stage == profiles::Stage::mode) {
    return read.settings.front()->description().group() == written.description().group();
  }
  return (stage != profiles::Stage::value || !written.repeatable()) &&
         read.cadence != profiles::Cadence::identity && !is_measurement(*read.settings.front());
}

}  // namespace

Poller::Poller(const PanelParts& parts, std::function<bool()> paused)
    : parts_(parts),
      paused_(std::move(paused)),
      plan_(parts.profile.reads(), parts.context.poll, parts.row.id(), parts.context.clock.now()),
      sleeper_(parts.context.clock),
      task_(run()) {
  task_.start();
}

void Poller::watch(const std::set<std::string>& settings) {
  plan_.watch(parts_.context.clock.now(), [&](const PollPlan::Entry& entry) {
    return std::ranges::any_of(entry.read->settings, [&](const profiles::Setting* setting) {
      return settings.contains(setting->name());
    });
  });
  if (!settings.empty()) sleeper_.wake();
}

void Poller::read_side_effects(const Plan& plan) {
  for (const Assignment& assignment : plan.assignments) {
    plan_.hasten(parts_.context.clock.now() + side_effect_delay, [&](const PollPlan::Entry& entry) {
      return may_change(*assignment.setting, *entry.read);
    });
  }
}

Task<> Poller::run() {
  line::Station& station = parts_.station;
  for (;;) {
    read_what_is_in_doubt();
    const Instant now = parts_.context.clock.now();
    const bool answers = parts_.tracker.link() == v1::PanelState::ONLINE && station.failures() == 0;
    PollPlan::Entry& entry =
        answers && !parts_.tracker.tells_only_power() ? plan_.next(now) : plan_.ping();
    // One miss may be an accident, and finding out does not wait for the next interval.
    const bool in_doubt = station.failures() > 0 && !station.silent();
    if (paused_()) {
      co_await sleeper_.until_woken();
    } else if (entry.due > now && !in_doubt) {
      co_await sleeper_.until(entry.due);
    } else {
      // As `Conversation::read` does. A coroutine that both share would be allocated for each poll.
      for (const protocol::Frame& step : entry.read->steps) {
        const line::Reply reply = co_await station.ask(step, line::Priority::poll);
        if (reply.accepted() && &step != &entry.read->steps.back()) continue;
        take(entry, reply);
        break;
      }
      if (const profiles::Read* check = parts_.tracker.power_check()) {
        const line::Reply reply = co_await station.ask(check->request, line::Priority::poll);
        parts_.tracker.take_reply(*check, reply, seen_at_panel);
      }
    }
  }
}

void Poller::take(PollPlan::Entry& entry, const line::Reply& reply) {
  const Instant now = parts_.context.clock.now();
  const bool has_value = parts_.tracker.take_reply(*entry.read, reply, seen_at_panel);
  read_what_is_in_doubt();
  if (has_value) {
    plan_.succeeded(entry, now);
    if (&entry == &plan_.ping()) pings_refused_ = 0;
  } else if (reply.answered() || (reply.sent() && &entry != &plan_.ping())) {
    note_failure(entry);
  } else if (&entry == &plan_.ping()) {
    plan_.missed(entry, now);
    if (!paused_()) parts_.tracker.take_silence(seen_at_panel);
  }
}

void Poller::note_failure(PollPlan::Entry& entry) {
  StateTracker& tracker = parts_.tracker;
  const Instant now = parts_.context.clock.now();
  if (plan_.failed(entry, now, dark_)) {
    log::info("{} does not report {}, so that is no longer polled", parts_.row.id(),
              entry.read->settings.front()->name());
    tracker.mark_stale(*entry.read);
  }
  if (&entry == &plan_.ping() && ++pings_refused_ == max_refused_pings) {
    if (tracker.traits().reports_power) {
      tracker.observe({.kind = Observation::Kind::read, .power = power_unknown}, seen_at_panel);
    }
    tracker.mark_stale(*entry.read);
  }
}

// That is all after an absence, what failed while the panel was dark, and who is on a new
// connection.
void Poller::read_what_is_in_doubt() {
  const StateTracker& tracker = parts_.tracker;
  const Instant now = parts_.context.clock.now();
  const bool present = tracker.link() == v1::PanelState::ONLINE && !tracker.observed().wrong_panel;
  const bool dark = is_dark(tracker.power());
  if (present && !present_) {
    plan_.hasten(now, [](const PollPlan::Entry&) { return true; });
  } else if (dark_ && !dark) {
    plan_.hasten(
        now, [](const PollPlan::Entry& entry) { return entry.failed_at >= 0 || entry.watched; });
  }
  present_ = present;
  dark_ = dark;

  const profiles::Read* check = tracker.identifier().check();
  if (check == nullptr || check == plan_.ping().read || now < identity_due_) return;
  plan_.hasten(now, [check](const PollPlan::Entry& entry) { return entry.read == check; });
  identity_due_ = now + parts_.context.poll.status;
}

}  // namespace panelfleet::panel
