#include "panel/driver.hpp"

#include <algorithm>

#include "panel/broadcast.hpp"
#include "panel/switching.hpp"

namespace panelfleet::panel {
namespace {

// For how long a panel that is already ON may still refuse or ignore other settings.
constexpr Duration time_to_get_ready = 20s;

// Adds up the steps of a plan. The first to fail gives the outcome.
class Tally {
 public:
  Tally() {
    result_.set_outcome(v1::Result::OK);
    result_.set_verified(true);
  }

  void add(const std::string& name, Step step) {
    result_.set_verified(result_.verified() && step && step->verified);
    if (step) {
      (*result_.mutable_values())[name] = std::move(step->value);
      return;
    }
    const v1::Result::Outcome outcome = step.error().outcome;
    hopeless_ = outcome == v1::Result::UNREACHABLE || outcome == v1::Result::EXPIRED;
    if (ok()) {
      result_.set_outcome(outcome);
      result_.set_can_force(step.error().can_force);
      result_.set_detail(std::move(step.error().detail));
    }
  }

  bool ok() const { return result_.outcome() == v1::Result::OK; }
  // One refused value does not keep the others, or an Off, from being set. Silence does.
  bool hopeless() const { return hopeless_; }
  v1::Result take() { return std::move(result_); }

 private:
  v1::Result result_;
  bool hopeless_ = false;
};

bool is_power_key(const Assignment& assignment) {
  return assignment.setting->name() == "key" && assignment.value.string_value() == "power";
}

}  // namespace

Driver::Driver(const Context& context, const v1::Panel& info, const profiles::Profile& profile,
               line::Station& station, Knowledge& knowledge)
    : context_(context), info_(info), profile_(profile), station_(station), knowledge_(knowledge) {}

std::string Driver::mac() const { return info_.mac().empty() ? knowledge_.mac() : info_.mac(); }

Task<v1::Result> Driver::run(Plan plan) {
  Conversation talk(context_, profile_, station_, knowledge_, plan);
  Tally tally;

  if (plan.broadcast) plan.sent_already = co_await join_broadcast(talk);

  std::optional<std::string> hazard;
  if (is_dark(plan.power) && !plan.force) hazard = co_await hazard_of_off(talk);

  if (plan.power == v1::PanelState::ON) {
    const bool was_on = knowledge_.power() == v1::PanelState::ON;
    tally.add("power", co_await switch_on(talk, context_, mac()));
    if (tally.ok() && !was_on) lit_at_ = talk.now();
  }
  // An order that is refused for its Off sets nothing else either.
  const bool go_on = tally.ok() && (!hazard || satisfies(knowledge_.power(), plan.power));
  for (const Assignment& assignment : plan.assignments) {
    if (!go_on || tally.hopeless()) break;
    tally.add(assignment.setting->name(), co_await set_patiently(talk, assignment));
    if (is_power_key(assignment) && !reports_power(profile_)) knowledge_.forget_power(plan.cause);
  }
  for (const profiles::Setting* setting : plan.reads) {
    if (!tally.hopeless()) tally.add(setting->name(), co_await talk.get(*setting));
  }
  if (is_dark(plan.power) && !tally.hopeless()) {
    tally.add("power", co_await switch_off(talk, hazard));
    lit_at_ = Instant::min();
  }

  if (station_.silent()) knowledge_.lost(station_.last_error());
  co_return tally.take();
}

Task<Step> Driver::set_patiently(Conversation& talk, const Assignment& assignment) {
  for (;;) {
    Step step = co_await talk.set(assignment);
    if (step || !assignment.setting->repeatable()) co_return step;

    const v1::Result::Outcome outcome = step.error().outcome;
    const Duration patience = outcome == v1::Result::UNREACHABLE
                                  ? context_.boot_wait
                                  : std::min(context_.boot_wait, time_to_get_ready);
    if (outcome == v1::Result::EXPIRED || talk.now() >= lit_at_ + patience) co_return step;
    co_await talk.pause(station_.line().stations() > 1 ? 10s : 1s);
  }
}

Task<std::optional<std::string>> Driver::hazard_of_off(Conversation& talk) {
  if (knowledge_.wake_failed()) {
    co_return "the last time this panel was switched off it went silent and did not wake; change "
              R"(its power-save mode or give its MAC, then try Off with "force":true and On again)";
  }
  const Plan& plan = talk.plan();
  if (plan.power != v1::PanelState::STANDBY || talk.medium() != profiles::Medium::lan) {
    co_return std::nullopt;
  }

  // Somebody may have changed it at the panel since it was polled.
  std::optional<Value> wake_on_lan;
  if (const auto* setting = profile_.find("wake_on_lan"); setting && setting->read()) {
    const Step step = co_await talk.get(*setting);
    if (step) wake_on_lan = step->value;
    const auto asked = std::ranges::find(plan.assignments, setting, &Assignment::setting);
    if (asked != plan.assignments.end() && !asked->value.bool_value()) wake_on_lan = asked->value;
  }
  co_return standby_hazard(wake_on_lan ? &*wake_on_lan : nullptr);
}

std::optional<std::string> Driver::standby_hazard() const {
  if (station_.line().address().kind != Address::Kind::lan) return std::nullopt;
  return standby_hazard(knowledge_.reading("wake_on_lan"));
}

std::optional<std::string> Driver::standby_hazard(const Value* wake_on_lan) const {
  if (mac().empty()) {
    return "standby ends control over LAN, and the panel's MAC is not known for Wake-on-LAN; put "
           "it in the inventory, or use off";
  }
  if (wake_on_lan == nullptr || !wake_on_lan->bool_value()) {
    return "standby ends control over LAN, and the panel does not report Wake-on-LAN as on; set "
           "wake_on_lan first, or use off";
  }
  return std::nullopt;
}

}  // namespace panelfleet::panel
