#include "panel/poller.hpp"

#include "core/log.hpp"

namespace panelfleet::panel {
namespace {

// A panel needs a moment to carry out a key or a reset.
constexpr Duration side_effect_delay = 1s;
constexpr int refused_pings_to_doubt = 3;

}  // namespace

Poller::Poller(const Context& context, const profiles::Profile& profile, line::Station& station,
               Knowledge& knowledge)
    : context_(context),
      profile_(profile),
      station_(station),
      knowledge_(knowledge),
      plan_(profile.reads(), context.poll, knowledge.record().panel(), context.clock.now()),
      sleeper_(context.clock),
      task_(run()) {
  task_.start();
}

void Poller::resume(bool side_effects) {
  if (side_effects) {
    plan_.hasten(context_.clock.now() + side_effect_delay, [](const PollPlan::Entry& entry) {
      return entry.read->cadence == profiles::Cadence::status ||
             entry.read->cadence == profiles::Cadence::settings;
    });
  }
  paused_ = false;
  sleeper_.wake();
}

Task<> Poller::run() {
  for (;;) {
    follow_knowledge();
    const Instant now = context_.clock.now();
    PollPlan::Entry& entry = online_ && station_.failures() == 0 ? plan_.next(now) : plan_.ping();
    // One miss may be an accident, and finding out does not wait for the next interval.
    const bool in_doubt = station_.failures() > 0 && !station_.silent();

    if (paused_) {
      co_await sleeper_.until_woken();
    } else if (entry.due > now && !in_doubt) {
      co_await sleeper_.until(entry.due);
    } else {
      const line::Reply reply = co_await station_.ask(entry.read->request, line::Priority::poll);
      take(entry, reply);
    }
  }
}

void Poller::take(PollPlan::Entry& entry, const line::Reply& reply) {
  const Instant now = context_.clock.now();
  if (reply.answered()) {
    knowledge_.heard(observed);
    follow_knowledge();
  }

  if (reply.accepted() && knowledge_.learn(*entry.read, reply.frame.data, observed)) {
    plan_.succeeded(entry, now);
    if (&entry == &plan_.ping()) pings_refused_ = 0;
  } else if (reply.answered() || (reply.sent() && &entry != &plan_.ping())) {
    note_failure(entry);
  } else if (&entry == &plan_.ping()) {
    plan_.missed(entry, now);
    if (station_.silent() && !paused_) knowledge_.lost(station_.last_error());
  }
}

void Poller::note_failure(PollPlan::Entry& entry) {
  const bool dropped = plan_.failed(entry, context_.clock.now(), dark_);
  if (dropped) {
    log::info("{} does not report {}, so that is no longer polled", knowledge_.record().panel(),
              entry.read->settings.front()->name());
  }
  if (dropped) knowledge_.doubt(*entry.read);
  if (&entry == &plan_.ping() && ++pings_refused_ == refused_pings_to_doubt) {
    if (reports_power(profile_)) knowledge_.forget_power(observed);
    knowledge_.doubt(*entry.read);
  }
}

// Reads afresh what may have changed while the panel was away or dark.
void Poller::follow_knowledge() {
  const bool online = knowledge_.link() == v1::PanelState::ONLINE;
  const bool dark = is_dark(knowledge_.power());
  if (online && !online_) {
    plan_.hasten(context_.clock.now(), [](const PollPlan::Entry&) { return true; });
    if (const auto mac = context_.lan.neighbour(station_.line().peer());
        mac && station_.line().address().kind == Address::Kind::lan) {
      knowledge_.note_neighbour(*mac);
    }
  } else if (dark_ && !dark) {
    plan_.hasten(context_.clock.now(), [](const auto& entry) { return entry.failed_at >= 0; });
  }
  online_ = online;
  dark_ = dark;
}

}  // namespace panelfleet::panel
