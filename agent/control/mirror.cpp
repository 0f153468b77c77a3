#include "control/mirror.hpp"

#include <fmt/format.h>

namespace panelfleet::control {
namespace {

constexpr Duration check_interval = 1h;

}  // namespace

Mirror::Mirror(Clock& clock, panel::Panel& panel, std::optional<Mirrored>& written,
               RecordEvent record, std::function<void()> changed)
    : clock_(clock),
      panel_(panel),
      written_(written),
      record_(std::move(record)),
      changed_(std::move(changed)),
      request_(clock, panel, Backoff(5s, 15min), changed_),
      routine_check_(clock) {
  // The inventory may since have given this id to a panel of another family.
  if (written_ && !has_timers()) written_.reset();
}

void Mirror::aim(const std::shared_ptr<const schedule::ActiveSchedule>& active,
                 const std::optional<schedule::Hold>& hold) {
  const bool asked = active && active->schedule().mirror() && active->calendar();
  obstacle_ = asked ? obstacle() : "";
  if (const auto mirrored = asked && obstacle_.empty() ? active : nullptr; mirrored != active_) {
    active_ = mirrored;
    forget_attempts();
    recheck();
  }

  schedule::Exemption held;
  if (hold && hold->until) held = {.power = hold->power, .until = *hold->until};
  if (auto week = active_ ? active_->week(held) : nullptr; week != week_) {
    week_ = std::move(week);
    fit_to_panel();
  }
}

bool Mirror::has_timers() const {
  return panel_.parse(schedule::timer_name(0), schedule::timer_value(std::nullopt)).has_value();
}

std::string Mirror::obstacle() const {
  if (!has_timers()) return "not mirrored: this panel has no timers";
  const std::optional<std::string> hazard = panel_.standby_hazard();
  return hazard ? "refused: a timer's Off may mean standby, but " + *hazard : "";
}

// A timer can choose from fewer sources than a panel has.
void Mirror::fit_to_panel() {
  wanted_ = week_ ? *week_ : schedule::Week();
  std::set<std::string> unknown;
  for (schedule::PanelTimer& timer : wanted_.timers) {
    if (timer.source.empty()) continue;
    const auto parsed = panel_.parse(schedule::timer_name(0), schedule::timer_value(timer));
    if (!parsed) unknown.insert(timer.source);
    timer.source = parsed ? schedule::timer_in(parsed->value).value().source : "";
  }
  if (unknown.empty()) return;
  wanted_.misfits.push_back(fmt::format("timers cannot choose {}", fmt::join(unknown, ", ")));
}

void Mirror::recheck() {
  timers_read_ = false;
  clock_right_for_.reset();
  clock_just_set_ = false;
  clock_writes_.clear();
  request_.end_pause();
}

Values Mirror::pending_writes() const {
  if (!written_) return {};
  return schedule::differences(written_->timers,
                               schedule::arrange(written_->timers, wanted_.timers));
}

void Mirror::forget_attempts() {
  request_.reset();
  failure_.clear();
  clock_write_recorded_ = false;
}

bool Mirror::work() {
  if ((!active_ && !written_) || !request_.ready()) return false;
  if (panel_.link() != v1::PanelState::ONLINE || panel_.tracker().observed().wrong_panel)
    return false;

  // Timers are first read, and so first written, only once the clock is right.
  if (const Values set = pending_writes(); timers_read_ && !set.empty()) {
    write_timers(set);
  } else if (!clock_writes_.empty()) {
    write_clock();
  } else if (active_ && clock_right_for_ != utc_offset()) {
    read_clock();
  } else if (!timers_read_) {
    read_timers();
  } else if (!active_) {
    written_.reset();
    return true;
  } else {
    forget_attempts();
    const bool moved = std::exchange(written_->utc_offset, utc_offset()) != utc_offset();
    return std::exchange(written_->schedule, schedule_name()) != schedule_name() || moved;
  }
  return false;
}

void Mirror::read_clock() {
  send({.get = schedule::clock_settings()}, [this](const v1::Result& result) {
    const cctz::civil_minute now(active_->calendar()->local(clock_.wall()));
    clock_writes_ = schedule::clock_corrections(result.values(), now);
    if (clock_writes_.empty()) {
      clock_right_for_ = utc_offset();
    } else if (clock_just_set_) {
      fail(clock_written_, v1::Result::MISMATCH, "the panel's clock does not keep its setting");
    }
    clock_just_set_ = false;
    clock_written_.clear();
  });
}

void Mirror::write_clock() {
  const schedule::ClockWrite write = clock_writes_.front();
  clock_writes_.erase(clock_writes_.begin());
  clock_just_set_ = clock_writes_.empty();
  panel::Order order;
  order.set[write.setting] = clock_written_[write.setting] = number_value(write.value);
  send(std::move(order), [this](const v1::Result&) {
    if (!clock_just_set_ || std::exchange(clock_write_recorded_, true)) return;
    record(clock_written_, v1::Result::OK, "the panel's clock");
  });
}

void Mirror::read_timers() {
  panel::Order order;
  for (size_t i = 0; i < schedule::timer_count; ++i) order.get.push_back(schedule::timer_name(i));
  send(std::move(order), [this](const v1::Result& result) {
    if (!written_) written_ = Mirrored{.schedule = schedule_name(), .utc_offset = utc_offset()};
    written_->timers = schedule::timers_in(result.values());
    timers_read_ = true;
    routine_check_.after(check_interval, [this] {
      recheck();
      changed_();
    });
  });
}

void Mirror::write_timers(const Values& set) {
  send({.set = set},
       [this, set, bank = schedule::arrange(written_->timers, wanted_.timers)](const v1::Result&) {
         written_->timers = bank;
         record(set, v1::Result::OK, "the panel's timers");
       });
}

void Mirror::send(panel::Order order, RetriedRequest::OnResult next) {
  auto done = [this, set = order.set, next = std::move(next)](const v1::Result& result) {
    if (result.outcome() == v1::Result::OK) {
      next(result);
    } else {
      fail(set, result.outcome(), result.detail());
    }
    changed_();
  };
  order.cause = schedule::schedule_cause(schedule_name());
  request_.send(std::move(order), std::move(done));
}

void Mirror::fail(const Values& set, v1::Result::Outcome outcome, const std::string& detail) {
  if (!set.empty() && request_.failures().is_worth_recording(outcome)) {
    record(set, outcome, detail);
  }
  failure_ = detail;
  timers_read_ = timers_read_ && set.empty();
  clock_just_set_ = false;
  clock_writes_.clear();
  request_.back_off();
}

void Mirror::record(const Values& set, v1::Result::Outcome outcome, const std::string& detail) {
  record_(set_event(schedule::schedule_cause(schedule_name()), set, outcome, detail));
}

const std::string& Mirror::schedule_name() const {
  return active_ ? active_->schedule().name() : written_->schedule;
}

int Mirror::utc_offset() const { return active_->calendar()->zone().lookup(clock_.wall()).offset; }

bool Mirror::switches_near(schedule::Power power, WallTime time, schedule::TimeOfDay slack) const {
  if (!written_) return false;
  const auto local = cctz::convert(time, cctz::utc_time_zone()) + written_->utc_offset;
  return schedule::fires(written_->timers, power, local, slack);
}

std::string Mirror::status() const {
  if (!obstacle_.empty()) return obstacle_;
  if (!active_ && !written_) return "";

  const bool dark = panel_.power() != v1::PanelState::ON;
  if (!active_ || !written_ || !pending_writes().empty() || (!failure_.empty() && !dark)) {
    const std::string_view task = active_ ? "up to date" : "cleared";
    if (failure_.empty() && panel_.link() == v1::PanelState::ONLINE) {
      return fmt::format("pending: the timers are not yet {}", task);
    }
    return dark ? fmt::format("pending: the timers will be {} once the panel is on", task)
                : "failed: " + failure_;
  }
  const std::string count =
      fmt::format("{} of {} timers", wanted_.timers.size(), schedule::timer_count);
  return wanted_.misfits.empty()
             ? "mirrored: " + count
             : fmt::format("partly mirrored: {}; {}", count, fmt::join(wanted_.misfits, "; "));
}

}  // namespace panelfleet::control
