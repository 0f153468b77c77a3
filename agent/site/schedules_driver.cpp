#include "site/schedules_driver.hpp"

namespace panelfleet::site {

// A panel always reports on an order, so the report goes through a link that this can cut.
class ScheduledPanel::Order final : public Ticket {
 public:
  Order(ScheduledPanel& owner, const panel::Order& order, Done done)
      : owner_(owner),
        done_(std::make_shared<Done>(std::move(done))),
        ticket_(owner.panel_.submit(order, [link = std::weak_ptr(done_)](const v1::Result& result) {
          if (const auto still_wanted = link.lock()) (*still_wanted)(result);
        })) {}

  ~Order() override {
    if (owner_.still_there()) owner_.panel_.withdraw(ticket_);
  }

 private:
  ScheduledPanel& owner_;
  std::shared_ptr<Done> done_;
  panel::Panel::Ticket ticket_;
};

bool ScheduledPanel::still_there() const {
  const panel::Panel* present = fleet_.find(wiring_.id());
  return present != nullptr && same_wiring(present->info(), wiring_);
}

Expected<Value> ScheduledPanel::parse(const std::string& setting, const Value& value) const {
  panel::Order order;
  order.set[setting] = value;
  const auto plan = panel_.check(order);
  if (!plan) return std::unexpected(plan.error().detail);
  return plan->assignments.at(0).value;
}

std::unique_ptr<schedule::Driver::Ticket> ScheduledPanel::submit(Request request, Done done) {
  const panel::Order order{.set = std::move(request.set),
                           .get = std::move(request.get),
                           .cause = std::move(request.cause),
                           .sent_already = request.sent_already};
  return std::make_unique<Order>(*this, order, std::move(done));
}

void ScheduledPanel::show(const schedule::Status& status) {
  v1::PanelState fields;
  fields.set_schedule(status.schedule);
  fields.set_mirror(status.mirror);
  if (status.hold) *fields.mutable_hold() = *status.hold;
  if (status.next_switch) *fields.mutable_next_switch() = *status.next_switch;
  panel_.show_schedule(fields);
}

void ScheduledPanel::record(v1::Event event) {
  event.set_panel(panel_.id());
  *event.mutable_at() = to_timestamp(clock_.wall());
  store_.append(std::move(event));
}

}  // namespace panelfleet::site
