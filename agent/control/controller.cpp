#include "control/controller.hpp"

#include <algorithm>
#include <ranges>
#include <set>

#include "control/effect.hpp"
#include "control/wanted_history.hpp"
#include "core/json.hpp"
#include "core/log.hpp"

namespace panelfleet::control {
namespace {

constexpr Duration smallest_jump = 1s;

// Returns the calendars that were out of date.
std::set<const schedule::ActiveSchedule*> refresh(const schedule::Rulebook& rulebook,
                                                  WallTime now) {
  std::set<const schedule::ActiveSchedule*> refreshed;
  for (schedule::ActiveSchedule* calendar : rulebook.calendars()) {
    if (calendar->is_current(now)) continue;
    calendar->refresh(now);
    refreshed.insert(calendar);
  }
  return refreshed;
}

bool names_panel(const schedule::Rulebook& rulebook, const std::string& id) {
  const auto names = [&](const v1::Target& target) {
    return std::ranges::count(target.panels(), id) +
               std::ranges::count(target.except_panels(), id) >
           0;
  };
  return std::ranges::any_of(rulebook.schedules() | std::views::values,
                             [&](const auto& each) { return names(each->schedule().target()); }) ||
         std::ranges::any_of(rulebook.policies() | std::views::values,
                             [&](const auto& each) { return names(each->policy.target()); });
}

}  // namespace

Controller::Controller(Clock& clock, Options options, schedule::Rulebook rulebook,
                       const std::vector<v1::ScheduleProgress>& progress)
    : clock_(clock),
      options_(std::move(options)),
      clock_trusted_(options_.clock_is_right()),
      booted_at_(clock.booted_at()),
      timer_(clock) {
  if (!clock_trusted_) log::info("schedules wait for the clock to be synchronised");
  for (const schedule::ActiveSchedule* each : rulebook.calendars()) {
    if (each->calendar()) continue;
    log::error("{} cannot run: {}", each->schedule().name(), each->calendar().error());
  }
  for (const v1::ScheduleProgress& each : progress) absent_[each.panel()] = from_message(each);
  adopt(std::move(rulebook));
}

v1::Effect Controller::effect_of(const schedule::Rulebook& edited) {
  const WallTime now = clock_.wall();
  // The two rulebooks share calendars, so the panels must hear of what is refreshed.
  catch_up(false);
  for (schedule::ActiveSchedule* calendar : edited.calendars()) {
    if (calendar->position().valid_until == WallTime()) calendar->refresh(now);
  }
  v1::Effect effect;
  std::map<std::string, v1::Effect::Group*> groups;
  for (const auto& [id, each] : panels_) {
    const schedule::AssignedRules rules = rules_of(edited, each.panel().info());
    if (rules == each.rules()) continue;
    v1::Effect::Group change = effect_on(each.panel(), each.progress(), each.rules(), rules, now);
    if (change.ByteSizeLong() == 0) continue;
    v1::Effect::Group*& group = groups[to_sorted_binary(change)];
    if (group == nullptr) *(group = effect.add_groups()) = std::move(change);
    group->add_panels(id);
  }
  return effect;
}

void Controller::adopt(schedule::Rulebook edited) {
  rulebook_ = std::move(edited);
  std::erase_if(staggers_,
                [&](const auto& each) { return !rulebook_.schedules().contains(each.first); });
  for (const auto& [name, active] : rulebook_.schedules()) {
    const Duration pause = schedule::stagger_of(active->schedule());
    std::shared_ptr<panel::Stagger>& stagger = staggers_[name];
    if (!stagger) stagger = std::make_shared<panel::Stagger>(clock_);
    stagger->set_pause(pause);
    if (pause == 0s) stagger.reset();
  }
  for (PanelController& each : panels_ | std::views::values) {
    schedule::AssignedRules rules = rules_of(rulebook_, each.panel().info());
    if (rules != each.rules()) assign(each, std::move(rules));
  }
  // A panel waits with a calendar that is new, until that has been refreshed.
  tick();
}

void Controller::assign(PanelController& panel, schedule::AssignedRules rules) {
  auto stagger = rules.schedule ? staggers_.at(rules.schedule->schedule().name()) : nullptr;
  panel.follow(std::move(rules), std::move(stagger));
}

void Controller::add_panel(panel::Panel& panel) {
  auto known = absent_.extract(panel.id());
  const auto added = panels_.try_emplace(panel.id(), clock_, clock_trusted_, options_.journal,
                                         panel, known ? std::move(known.mapped()) : Progress());
  assign(added.first->second, rules_of(rulebook_, panel.info()));
}

void Controller::remove_panel(const std::string& id) {
  if (const auto gone = panels_.extract(id)) absent_[gone.key()] = gone.mapped().progress();
}

void Controller::change_ids(const std::map<std::string, std::string>& renamed,
                            std::map<std::string, std::string> unanswered) {
  for (const auto& [id, former] : renamed) {
    const PanelController* running = find(former);
    absent_[id] = running != nullptr ? running->progress() : absent_[former];
    // The new id has a history of its own.
    absent_[id].last_wanted.reset();
    options_.journal.save(to_message(id, absent_[id]));
  }
  for (const auto& [id, former] : std::exchange(former_ids_, std::move(unanswered))) {
    PanelController* answered = former_ids_.contains(id) ? nullptr : find(id);
    const bool leaves =
        std::ranges::any_of(renamed | std::views::values, std::bind_front(std::equal_to(), id));
    if (answered != nullptr && !leaves)
      assign(*answered, rules_of(rulebook_, answered->panel().info()));
  }
}

schedule::AssignedRules Controller::rules_of(const schedule::Rulebook& rulebook,
                                             const v1::Panel& row) const {
  const auto former = former_ids_.find(row.id());
  if (former == former_ids_.end() || names_panel(rulebook, row.id()))
    return rulebook.rules_for(row);
  v1::Panel as_before = row;
  as_before.set_id(former->second);
  return rulebook.rules_for(as_before);
}

void Controller::retire_panel(const std::string& id) {
  const auto known = absent_.find(id);
  if (known == absent_.end()) return;
  std::optional<v1::WantedChange>& last = known->second.last_wanted;
  if (!last) return;
  v1::WantedChange change =
      wanted_change(std::max(clock_.wall(), to_wall_time(last->at())), v1::WantedChange::NONE);
  // If it returns, the time between is no outage to be filled in.
  last.reset();
  change.set_panel(id);
  options_.journal.note_wanted(change);
  options_.journal.save(to_message(id, known->second));
}

PanelController* Controller::find(const std::string& id) {
  const auto found = panels_.find(id);
  return found == panels_.end() ? nullptr : &found->second;
}

void Controller::tick() {
  const WallTime booted_at = clock_.booted_at();
  const Duration jump = booted_at - std::exchange(booted_at_, booted_at);
  bool jumped = std::chrono::abs(jump) >= smallest_jump;
  if (jumped && clock_trusted_ && !rulebook_.schedules().empty()) {
    log::warning("the clock was set {} by {}; schedules follow it", jump > 0s ? "forward" : "back",
                 format_duration(std::chrono::round<std::chrono::seconds>(std::chrono::abs(jump))));
  }
  if (!clock_trusted_ && options_.clock_is_right()) {
    log::info("schedules have stopped waiting for the clock");
    clock_trusted_ = jumped = true;
  }
  if (clock_trusted_) catch_up(jumped);
  set_timer();
}

void Controller::catch_up(bool jumped) {
  const std::set<const schedule::ActiveSchedule*> refreshed = refresh(rulebook_, clock_.wall());
  if (refreshed.empty() && !jumped) return;
  const auto is_timed_anew = [&](const auto& policy) {
    return refreshed.contains(policy->hours.get());
  };
  for (PanelController& each : panels_ | std::views::values) {
    if (jumped) {
      each.clock_jumped();
    } else if (refreshed.contains(each.rules().schedule.get()) ||
               std::ranges::any_of(each.rules().policies, is_timed_anew)) {
      each.review();
    }
  }
}

void Controller::set_timer() {
  const WallTime now = clock_.wall();
  Duration wait = options_.clock_check_interval;
  for (const schedule::ActiveSchedule* calendar : rulebook_.calendars()) {
    if (clock_trusted_) wait = std::min(wait, calendar->position().valid_until - now);
  }
  timer_.after(std::max(wait, 0ms), [this] { tick(); });
}

}  // namespace panelfleet::control
