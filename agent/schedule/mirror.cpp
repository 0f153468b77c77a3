#include "schedule/mirror.hpp"

#include <fmt/format.h>

namespace panelfleet::schedule {
namespace {

constexpr Duration check_interval = 1h;

}  // namespace

Mirror::Mirror(Clock& clock, Driver& driver, std::optional<Mirrored>& written,
               std::function<void()> changed)
    : clock_(clock),
      driver_(driver),
      written_(written),
      changed_(std::move(changed)),
      retry_(clock),
      routine_check_(clock) {
  // The inventory may since have given this id to a panel of another family.
  if (written_ && !has_timers()) written_.reset();
}

void Mirror::aim(const std::shared_ptr<Plan>& plan, const std::optional<Hold>& hold) {
  const bool asked = plan && plan->schedule().mirror();
  obstacle_ = asked ? obstacle() : "";
  if (const auto mirrored = asked && obstacle_.empty() ? plan : nullptr; mirrored != plan_) {
    plan_ = mirrored;
    errand_.reset();
    failure_.clear();
    recheck();
  }

  Exemption held;
  if (hold && hold->until) held = {.power = hold->power, .until = *hold->until};
  if (auto week = plan_ ? plan_->week(held) : nullptr; week != week_) {
    week_ = std::move(week);
    fit_to_panel();
  }
}

bool Mirror::has_timers() const {
  return driver_.parse(timer_name(0), timer_value(std::nullopt)).has_value();
}

std::string Mirror::obstacle() const {
  if (!has_timers()) return "not mirrored: this panel has no timers";
  const std::optional<std::string> hazard = driver_.standby_hazard();
  return hazard ? "refused: a timer's Off may mean standby, but " + *hazard : "";
}

// A timer can choose from fewer sources than a panel has.
void Mirror::fit_to_panel() {
  wanted_ = week_ ? *week_ : Week();
  std::set<std::string> unknown;
  for (PanelTimer& timer : wanted_.timers) {
    if (timer.source.empty()) continue;
    const Expected<Value> parsed = driver_.parse(timer_name(0), timer_value(timer));
    if (!parsed) unknown.insert(timer.source);
    timer.source = parsed ? timer_in(*parsed).value().source : "";
  }
  if (unknown.empty()) return;
  wanted_.misfits.push_back(fmt::format("timers cannot choose {}", fmt::join(unknown, ", ")));
}

void Mirror::recheck() {
  timers_read_ = false;
  clock_right_for_.reset();
  clock_just_set_ = false;
  clock_writes_.clear();
  errand_.hurry();
}

Values Mirror::pending_writes() const {
  if (!written_) return {};
  return differences(written_->timers, arrange(written_->timers, wanted_.timers));
}

void Mirror::work() {
  if ((!plan_ && !written_) || errand_.under_way()) return;
  if (driver_.link() != v1::PanelState::ONLINE || clock_.now() < errand_.not_before()) return;

  // Timers are first read, and so first written, only once the clock is right.
  if (const Values set = pending_writes(); timers_read_ && !set.empty()) {
    write_timers(set);
  } else if (!clock_writes_.empty()) {
    write_clock();
  } else if (plan_ && clock_right_for_ != utc_offset()) {
    read_clock();
  } else if (!timers_read_) {
    read_timers();
  } else if (!plan_) {
    written_.reset();
  } else {
    written_->schedule = schedule();
    written_->utc_offset = utc_offset();
    failure_.clear();
    errand_.reset();
  }
}

void Mirror::read_clock() {
  send({.get = clock_settings()}, [this](const v1::Result& result) {
    const cctz::civil_minute now(plan_->calendar().local(clock_.wall()));
    clock_writes_ = clock_corrections(result.values(), now);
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
  const ClockWrite write = clock_writes_.front();
  clock_writes_.pop_front();
  clock_just_set_ = clock_writes_.empty();
  Driver::Request request;
  request.set[write.setting] = clock_written_[write.setting] = number_value(write.value);
  send(std::move(request), [this](const v1::Result&) {
    if (!clock_just_set_ || !errand_.is_news(v1::Result::OK)) return;
    driver_.record(action_event(schedule(), clock_written_, v1::Result::OK, "the panel's clock"));
  });
}

void Mirror::read_timers() {
  Driver::Request request;
  for (size_t i = 0; i < timer_count; ++i) request.get.push_back(timer_name(i));
  send(std::move(request), [this](const v1::Result& result) {
    if (!written_) written_ = Mirrored{.schedule = schedule(), .utc_offset = utc_offset()};
    written_->timers = timers_in(result.values());
    timers_read_ = true;
    routine_check_.after(check_interval, [this] {
      recheck();
      changed_();
    });
  });
}

void Mirror::write_timers(const Values& set) {
  send({.set = set},
       [this, set, bank = arrange(written_->timers, wanted_.timers)](const v1::Result&) {
         written_->timers = bank;
         driver_.record(action_event(schedule(), set, v1::Result::OK, "the panel's timers"));
       });
}

void Mirror::send(Driver::Request request, Driver::Done next) {
  auto done = [this, set = request.set, next = std::move(next)](const v1::Result& result) {
    if (result.outcome() == v1::Result::OK) {
      next(result);
    } else {
      fail(set, result.outcome(), result.detail());
    }
    changed_();
  };
  errand_.send(driver_, schedule(), std::move(request), std::move(done));
}

void Mirror::fail(const Values& set, v1::Result::Outcome outcome, const std::string& detail) {
  if (!set.empty() && errand_.is_news(outcome)) {
    driver_.record(action_event(schedule(), set, outcome, detail));
  }
  failure_ = detail;
  timers_read_ = timers_read_ && set.empty();
  clock_just_set_ = false;
  clock_writes_.clear();
  errand_.back_off(clock_.now());
  retry_.at(errand_.not_before(), changed_);
}

const std::string& Mirror::schedule() const {
  return plan_ ? plan_->schedule().name() : written_->schedule;
}

int Mirror::utc_offset() const { return plan_->calendar().zone().lookup(clock_.wall()).offset; }

bool Mirror::switches_near(Power power, WallTime time, TimeOfDay slack) const {
  if (!written_) return false;
  const auto local = cctz::convert(time, cctz::utc_time_zone()) + written_->utc_offset;
  return fires(written_->timers, power, local, slack);
}

std::string Mirror::status() const {
  if (!obstacle_.empty()) return obstacle_;
  if (!plan_ && !written_) return "";

  const bool dark = driver_.power() != v1::PanelState::ON;
  if (!plan_ || !written_ || !pending_writes().empty() || (!failure_.empty() && !dark)) {
    const std::string_view task = plan_ ? "up to date" : "cleared";
    if (failure_.empty() && driver_.link() == v1::PanelState::ONLINE) {
      return fmt::format("pending: the timers are not yet {}", task);
    }
    return dark ? fmt::format("pending: the timers will be {} once the panel is on", task)
                : "failed: " + failure_;
  }
  const std::string count = fmt::format("{} of {} timers", wanted_.timers.size(), timer_count);
  return wanted_.misfits.empty()
             ? "mirrored: " + count
             : fmt::format("partly mirrored: {}; {}", count, fmt::join(wanted_.misfits, "; "));
}

}  // namespace panelfleet::schedule
