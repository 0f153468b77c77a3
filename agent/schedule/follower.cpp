#include "schedule/follower.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace panelfleet::schedule {
namespace {

// How far from its time a panel's timer may be seen to fire: its clock's error, and a poll.
constexpr TimeOfDay timer_slack = 3min;
constexpr size_t max_missed_recorded = 16;
// Each try also repeats the settings that did hold, perhaps against someone's wish.
constexpr int max_settings_refusals = 8;

Values power_values(Power power) {
  Values values;
  values["power"] = text_value(power == v1::PanelState::ON ? "on" : "off");
  return values;
}

}  // namespace

Follower::Follower(Clock& clock, const bool& clock_trusted, Driver& driver, Progress progress)
    : clock_(clock),
      clock_trusted_(clock_trusted),
      driver_(driver),
      progress_(std::move(progress)),
      saved_(progress_),
      mirror_(clock, driver, progress_.mirror, [this] { review(); }),
      seen_link_(driver.link()),
      seen_power_(driver.power()),
      retry_(clock),
      alarm_(clock) {}

const CalendarPosition& Follower::standing() const {
  static const CalendarPosition nothing;
  return plan_ ? plan_->standing() : nothing;
}

WallTime Follower::stamp() const { return clock_trusted_ ? clock_.wall() : undated; }

void Follower::follow(std::shared_ptr<Plan> plan) {
  if (plan != plan_) {
    take_up(std::nullopt);
    early_off_.reset();
  }
  plan_ = std::move(plan);
  progress_.follow(plan_ ? plan_->schedule().name() : "", plan_ ? plan_->stored_at() : WallTime(),
                   stamp());
  review();
}

void Follower::review() {
  const WallTime now = clock_.wall();
  // If the plan is out of date, the runner is about to refresh it and call again.
  if (clock_trusted_ && (!plan_ || plan_->is_current(now))) {
    progress_.allow_for_clock(standing(), now);
    progress_.end_hold_if_over(standing(), now);
    if (commands_running_ == 0) act(now);
    mirror_.aim(plan_, commands_running_ > 0 ? commanded_ : progress_.hold);
    const bool switching = job_ && job_->kind != Job::Kind::settings && errand_.under_way();
    if (!switching) mirror_.work();
    set_alarm(now);
  }
  publish();
}

void Follower::panel_changed() {
  const bool was_online = seen_link_ == v1::PanelState::ONLINE;
  const bool new_link = std::exchange(seen_link_, driver_.link()) != driver_.link();
  const bool new_power = std::exchange(seen_power_, driver_.power()) != driver_.power();
  if (!new_link && !new_power && !(plan_ && plan_->schedule().mirror())) return;

  if ((new_link || new_power) && seen_link_ == v1::PanelState::ONLINE) {
    if (!errand_.under_way()) errand_.hurry();
    if (new_link || seen_power_ == v1::PanelState::ON) mirror_.recheck();
  }
  if (new_power && seen_power_ != v1::PanelState::POWER_UNSPECIFIED) {
    stray_timer_ = commands_running_ == 0 && seen_power_ != intended_power() &&
                   mirror_.switches_near(seen_power_, clock_.wall(), timer_slack);
  }
  if (was_online && seen_link_ == v1::PanelState::OFFLINE && timer_may_be_early(clock_.wall()) &&
      standing().next->power == v1::PanelState::OFF) {
    early_off_ = standing().next->at;
  }
  review();
}

void Follower::clock_jumped() {
  mirror_.recheck();
  review();
}

Hold Follower::command_begins(Power power, std::optional<WallTime> until) {
  ++commands_running_;
  commanded_ = {.power = power, .given_at = stamp(), .until = until};
  stray_timer_ = false;
  take_up(std::nullopt);
  // The mirror's writes go ahead of the command, after which the panel may not take them.
  review();
  return commanded_;
}

void Follower::command_ends(const Hold& hold, bool took_effect) {
  commands_running_ = std::max(commands_running_ - 1, 0);
  if (took_effect) progress_.hold = plan_ || hold.until ? std::optional(hold) : std::nullopt;
  review();
}

std::optional<Follower::Job> Follower::due_job(WallTime now) const {
  if (!progress_.hold) {
    // A timer was early, or the clock was set back a little.
    if (progress_.made && progress_.made->at > now) return std::nullopt;
    // Confirming it at once spares the panel an UNREACHABLE alert.
    if (standing().next && standing().next->at == early_off_) {
      return Job{
          .kind = Job::Kind::scheduled_switch, .at = *early_off_, .power = v1::PanelState::OFF};
    }
  }

  const ScheduledChange* due = progress_.hold ? nullptr : progress_.due(standing(), now);
  if (due != nullptr && !progress_.has_made(*due)) {
    const bool scheduled = due->at >= progress_.since;
    return Job{.kind = scheduled ? Job::Kind::scheduled_switch : Job::Kind::takeover,
               .at = due->at,
               .power = due->power};
  }
  if (const auto intended = intended_power(); intended && needs_correction(*intended, now)) {
    return Job{.kind = Job::Kind::correction, .power = *intended};
  }
  if (const ScheduledChange* settings = due != nullptr ? due_settings(*due) : nullptr) {
    return Job{.kind = Job::Kind::settings, .at = settings->at, .power = v1::PanelState::ON};
  }
  return std::nullopt;
}

std::optional<Power> Follower::intended_power() const {
  if (!standing().edge) return std::nullopt;
  return progress_.hold ? progress_.hold->power : standing().edge->power;
}

bool Follower::needs_correction(Power intended, WallTime now) const {
  if (errand_.under_way() && job_ == Job{.kind = Job::Kind::correction, .power = intended}) {
    return true;
  }
  if (!plan_->schedule().enforce() && !stray_timer_) return false;
  if (driver_.power() == intended || driver_.link() == v1::PanelState::LINK_UNSPECIFIED) {
    return false;
  }
  // A panel that has fallen silent may have been switched off, but not on.
  if (driver_.link() == v1::PanelState::OFFLINE && intended == v1::PanelState::OFF) return false;
  return !timer_may_be_early(now);
}

// The panel's clock is only right to the minute.
bool Follower::timer_may_be_early(WallTime now) const {
  const std::optional<ScheduledChange>& next = standing().next;
  return next && next->at - now <= timer_slack &&
         mirror_.switches_near(next->power, now, timer_slack);
}

const ScheduledChange* Follower::due_settings(const ScheduledChange& due) const {
  const ScheduledChange* settings = standing().settings ? &*standing().settings : nullptr;
  if (due.kind == ScheduledChange::Kind::lone && (settings == nullptr || settings->at <= due.at)) {
    settings = &due;
  }
  const bool needed =
      settings != nullptr && !settings->set.empty() && progress_.settings_applied < settings->at;
  return needed ? settings : nullptr;
}

void Follower::act(WallTime now) {
  const std::optional<Job> job = due_job(now);
  if (job != job_) take_up(job);
  if (!progress_.hold) record_missed(now);
  if (job_ && !errand_.under_way()) attempt(now);

  // Until the panel has been heard from, an alert from before a restart may still be true.
  if ((!job_ || job_->kind == Job::Kind::settings) &&
      driver_.link() != v1::PanelState::LINK_UNSPECIFIED) {
    driver_.clear_wrong_power();
  }
}

void Follower::record_missed(WallTime now) {
  const std::span recent(standing().recent);
  for (const ScheduledChange& change :
       recent.last(std::min(recent.size(), max_missed_recorded + 1))) {
    if (change.at < progress_.since || change.at <= progress_.recorded) continue;
    if (const ScheduledChange* due = progress_.due(standing(), now); due && due->at == change.at)
      continue;
    v1::Event event = action_event(
        progress_.schedule, power_values(change.power), v1::Result::EXPIRED,
        mirror_.switches_near(change.power, change.at, 1min)
            ? "the agent did not make this switch, though a timer of the panel's was set for it"
            : "the switch was no longer due by the time that it could be made");
    *event.mutable_switch_at() = to_timestamp(change.at);
    driver_.record(std::move(event));
    progress_.recorded = change.at;
  }
}

void Follower::take_up(const std::optional<Job>& job) {
  if (errand_.under_way()) {
    driver_.record(action_event(progress_.schedule, sent_, v1::Result::SUPERSEDED,
                                "a command, another switch or a new schedule came first"));
  }
  job_ = job;
  errand_.reset();
  turn_.reset();
  refusals_ = 0;
}

void Follower::attempt(WallTime now) {
  if (must_wait(errand_.not_before())) return;
  if (job_->kind == Job::Kind::settings) {
    if (driver_.link() == v1::PanelState::ONLINE && driver_.power() != v1::PanelState::OFF) {
      send_settings(due_settings(*progress_.due(standing(), now))->set);
    }
    return;
  }
  if (job_->power == v1::PanelState::ON && driver_.power() != v1::PanelState::ON) {
    if (!turn_) turn_ = plan_->book_power_on(clock_.now());
    if (must_wait(*turn_)) return;
  }
  turn_.reset();
  sent_ = power_values(job_->power);
  remark_ = job_->kind == Job::Kind::correction ? "the panel was not as scheduled" : "";
  const bool by_timer = job_->kind == Job::Kind::scheduled_switch &&
                        job_->power == v1::PanelState::OFF &&
                        mirror_.switches_near(job_->power, job_->at, 1min);
  errand_.send(driver_, progress_.schedule, {.set = sent_, .sent_already = by_timer},
               [this](const v1::Result& result) { finish(result); });
}

bool Follower::must_wait(Instant until) {
  if (clock_.now() >= until) return false;
  retry_.at(until, [this] { review(); });
  return true;
}

// A schedule may span families, so each panel gets the settings that it has.
void Follower::send_settings(const Values& set) {
  std::set<std::string> lacking;
  sent_.clear();
  for (const auto& [name, value] : set) {
    if (const Expected<Value> parsed = driver_.parse(name, value)) {
      sent_[name] = value;
    } else {
      lacking.insert(parsed.error());
    }
  }
  remark_ = lacking.empty() ? "" : fmt::format("left out: {}", fmt::join(lacking, "; "));
  if (sent_.empty()) {
    driver_.record(action_event(progress_.schedule, set, v1::Result::UNSUPPORTED, remark_));
    complete();
    return;
  }
  errand_.send(driver_, progress_.schedule, {.set = sent_},
               [this](const v1::Result& result) { finish(result); });
}

void Follower::finish(const v1::Result& result) {
  const v1::Result::Outcome outcome = result.outcome();
  if (errand_.is_news(outcome)) {
    record(outcome, outcome == v1::Result::OK ? remark_ : result.detail());
  }
  const bool settings = job_->kind == Job::Kind::settings;
  if (outcome != v1::Result::UNREACHABLE) ++refusals_;
  const bool give_up =
      settings && (outcome == v1::Result::SUPERSEDED || refusals_ >= max_settings_refusals);
  if (outcome == v1::Result::OK || give_up) {
    complete();
  } else if (!settings) {
    driver_.raise_wrong_power(fmt::format("schedule {} cannot switch it {}: {}", progress_.schedule,
                                          to_text(sent_.at("power")), result.detail()));
  }
  errand_.back_off(clock_.now());
  review();
}

void Follower::record(v1::Result::Outcome outcome, const std::string& detail) {
  v1::Event event = action_event(progress_.schedule, sent_, outcome, detail);
  if (job_->kind == Job::Kind::scheduled_switch) {
    *event.mutable_switch_at() = to_timestamp(job_->at);
    progress_.recorded = std::max(progress_.recorded, job_->at);
  }
  driver_.record(std::move(event));
}

void Follower::complete() {
  if (job_->kind == Job::Kind::settings) {
    progress_.settings_applied = job_->at;
  } else if (job_->kind != Job::Kind::correction) {
    progress_.made = {.at = job_->at, .power = job_->power};
  }
  stray_timer_ = false;
  early_off_.reset();
}

void Follower::set_alarm(WallTime now) {
  std::optional<WallTime> end;
  if (progress_.hold) {
    end = progress_.hold->until;
  } else if (const ScheduledChange* due = progress_.due(standing(), now);
             due != nullptr && due->kind == ScheduledChange::Kind::lone) {
    end = due->at + lone_grace;
  }
  alarm_.cancel();
  // A far-off time would overflow an Instant.
  if (end) alarm_.after(std::min<Duration>(*end - now, 24h), [this] { review(); });
}

void Follower::publish() {
  Status status{.schedule = progress_.schedule, .mirror = mirror_.status()};
  if (standing().next) status.next_switch = to_switch(*standing().next);
  if (plan_ && progress_.hold) {
    v1::PanelState::Hold& hold = status.hold.emplace();
    hold.set_power(progress_.hold->power);
    if (progress_.hold->until) {
      *hold.mutable_until() = to_timestamp(*progress_.hold->until);
    } else if (status.next_switch) {
      *hold.mutable_until() = status.next_switch->at();
    }
  }
  driver_.show(status);

  if (progress_ == saved_) return;
  saved_ = progress_;
  driver_.save(to_message(driver_.row().id(), progress_));
}

}  // namespace panelfleet::schedule
