#include "panel/panel.hpp"

#include "core/json.hpp"
#include "panel/light_level.hpp"
#include "panel/network_standby.hpp"

namespace panelfleet::panel {

Panel::Panel(const Context& context, v1::Panel info, const profiles::Profile& profile,
             line::Line& line, v1::PanelRecord record)
    : context_(context),
      info_(std::move(info)),
      profile_(profile),
      station_(line, {.name = info_.id(),
                      .monitor_id = static_cast<uint8_t>(info_.monitor_id()),
                      .ping = profile.reads().front().request,
                      .on_alert =
                          [this](const protocol::Frame& frame) {
                            if (const auto alert = profile_.decode_alert(frame)) {
                              tracker_.alerts().on_pushed(*alert);
                            }
                          },
                      .explain = std::bind_front(&profiles::Profile::explain, &profile)}),
      tracker_(context, profile, station_, std::move(record),
               [this](bool news) { power_.review(news); }),
      parts_{.context = context,
             .row = info_,
             .profile = profile,
             .station = station_,
             .tracker = tracker_},
      power_(parts_, [this] { poller_.resume(); }),
      runner_(parts_, power_),
      orders_(context.clock, std::bind_front(&Panel::run, this)),
      poller_(parts_, [this] { return orders_.busy() || power_.busy(); }) {}

void Panel::describe(v1::Panel info) {
  if (info.mac() != info_.mac()) tracker_.touch();
  info_ = std::move(info);
}

v1::PanelState Panel::state() const {
  v1::PanelState state = tracker_.state();
  state.set_mac(parts_.mac());
  const profiles::Setting* light = light_setting(profile_);
  if (light != nullptr && tracker_.is_current(light->name())) {
    state.set_light_level(to_light_level(*light, *tracker_.reading(light->name())));
  }
  const Value* source = tracker_.reading("source");
  if (source != nullptr && state.source().empty() && is_dark(power())) {
    state.set_last_source(source->string_value());
  }
  if (last_failure_) *state.mutable_last_failure() = *last_failure_;
  state.MergeFromString(shown_fields_);
  return state;
}

std::expected<Plan, profiles::Rejection> Panel::check(const Order& order) const {
  auto plan = make_plan(order, profile_, context_.catalog);
  if (plan) plan->expires = order.expires.value_or(default_expiry(*plan));
  return plan;
}

Expected<Assignment> Panel::parse(const std::string& setting, const Value& value) const {
  Order order;
  order.set[setting] = value;
  const auto plan = make_plan(order, profile_, context_.catalog);
  if (!plan) return std::unexpected(plan.error().detail);
  return plan->assignments.at(0);
}

Panel::Ticket Panel::submit(const Order& order, OrderQueue::OnResult done) {
  auto plan = check(order);
  if (!plan) return orders_.reject(plan.error(), completed(std::move(done)));
  return submit(std::move(*plan), std::move(done));
}

Panel::Ticket Panel::submit(Plan plan, OrderQueue::OnResult done) {
  return orders_.add(std::move(plan), completed(std::move(done)));
}

OrderQueue::OnResult Panel::completed(OrderQueue::OnResult done) {
  return [this, then = std::move(done)](v1::Result result) {
    // Whoever gets the result can count on the state and the history having it too.
    tracker_.flush();
    result.set_panel(id());
    then(std::move(result));
  };
}

Instant Panel::default_expiry(const Plan& plan) const {
  constexpr int max_exchanges_a_value = 3;
  const auto values = static_cast<int>(orders_.backlog() + plan.size());
  return context_.clock.now() + 60s + context_.boot_wait +
         values * max_exchanges_a_value * station_.line().round_time();
}

Task<v1::Result> Panel::run(const Plan& plan) {
  v1::Result result = co_await runner_.run(plan);
  const profiles::Setting* light = plan.reads_light_level ? light_setting(profile_) : nullptr;
  if (light != nullptr && result.values().contains(light->name())) {
    const uint32_t level = to_light_level(*light, result.values().at(light->name()));
    (*result.mutable_values())[light_level] = number_value(level);
  }
  poller_.read_side_effects(plan);
  poller_.resume();
  co_return result;
}

std::optional<std::string> Panel::standby_hazard() const {
  return panel::standby_hazard(parts_, tracker_.reading("wake_on_lan"));
}

std::optional<std::string> Panel::off_hazard() const { return panel::off_hazard(parts_); }

bool Panel::is_starting_up() const {
  return panel::is_starting_up(tracker_.observed(), tracker_.traits(), context_.clock.now());
}

void Panel::show(const v1::PanelState& fields) {
  const std::string serialised = to_sorted_binary(fields);
  if (std::exchange(shown_fields_, serialised) != serialised) tracker_.touch_state();
}

void Panel::show_outcome(const v1::Result& result) {
  const bool ok = result.outcome() == v1::Result::OK;
  if (result.outcome() == v1::Result::SUPERSEDED || (ok && !last_failure_)) return;
  last_failure_.reset();
  if (!ok) {
    v1::PanelState::Failure& failure = last_failure_.emplace();
    *failure.mutable_at() = to_timestamp(context_.clock.wall());
    failure.set_outcome(v1::Result::Outcome_Name(result.outcome()));
    failure.set_detail(result.detail());
  }
  tracker_.touch_state();
}

}  // namespace panelfleet::panel
