#include "panel/panel.hpp"

namespace panelfleet::panel {

Panel::Panel(const Context& context, v1::Panel info, const profiles::Profile& profile,
             line::Line& line, v1::PanelRecord record)
    : context_(context),
      info_(std::move(info)),
      profile_(profile),
      knowledge_(context, profile, std::move(record)),
      station_(line, {.name = info_.id(),
                      .monitor_id = static_cast<uint8_t>(info_.monitor_id()),
                      .ping = profile.reads().front().request,
                      .on_alert =
                          [this](const protocol::Frame& frame) {
                            if (const auto alert = profile_.decode_alert(frame)) {
                              knowledge_.alerts().on_pushed(*alert);
                            }
                          },
                      .explain = std::bind_front(&profiles::Profile::explain, &profile)}),
      driver_(context, info_, profile, station_, knowledge_),
      poller_(context, profile, station_, knowledge_),
      orders_(context.clock, std::bind_front(&Panel::run, this)) {}

void Panel::describe(v1::Panel info) {
  if (info.mac() != info_.mac()) knowledge_.touch();
  info_ = std::move(info);
}

v1::PanelState Panel::state() const {
  v1::PanelState state = knowledge_.state();
  state.set_mac(driver_.mac());
  state.MergeFromString(schedule_fields_);
  return state;
}

std::expected<Plan, profiles::Rejection> Panel::check(const Order& order) const {
  auto plan = make_plan(order, profile_, context_.catalog);
  if (plan) plan->expires = order.expires.value_or(default_expiry(*plan));
  return plan;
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
    knowledge_.flush();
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
  poller_.pause();
  v1::Result result = co_await driver_.run(plan);
  poller_.resume(!plan.repeatable());
  co_return result;
}

void Panel::show_schedule(const v1::PanelState& fields) {
  v1::PanelState shown;
  shown.set_schedule(fields.schedule());
  shown.set_mirror(fields.mirror());
  if (fields.has_hold()) *shown.mutable_hold() = fields.hold();
  if (fields.has_next_switch()) *shown.mutable_next_switch() = fields.next_switch();
  const std::string serialised = shown.SerializeAsString();
  if (std::exchange(schedule_fields_, serialised) != serialised) knowledge_.touch();
}

void Panel::set_wrong_power(bool wrong, std::string detail) {
  if (wrong) {
    knowledge_.alerts().raise(v1::PanelState::WRONG_POWER, std::move(detail));
  } else {
    knowledge_.alerts().clear(v1::PanelState::WRONG_POWER);
  }
}

}  // namespace panelfleet::panel
