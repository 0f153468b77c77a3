#pragma once

#include "schedule/driver.hpp"
#include "site/fleet.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// Schedules do not tell standby from off.
inline panel::Power on_or_off(panel::Power power) {
  return panel::is_dark(power) ? v1::PanelState::OFF : power;
}

// One of the fleet's panels, as the schedule runner drives it.
class ScheduledPanel final : public schedule::Driver {
 public:
  ScheduledPanel(Clock& clock, Fleet& fleet, storage::Store& store, panel::Panel& panel)
      : clock_(clock), fleet_(fleet), store_(store), panel_(panel), wiring_(panel.info()) {}

  // False once the fleet has destroyed the panel. Nothing else may be called then.
  bool still_there() const;

  const v1::Panel& row() const override { return panel_.info(); }
  panel::Link link() const override { return panel_.link(); }
  panel::Power power() const override { return on_or_off(panel_.power()); }
  Expected<Value> parse(const std::string& setting, const Value& value) const override;
  std::optional<std::string> standby_hazard() const override { return panel_.standby_hazard(); }

  std::unique_ptr<Ticket> submit(Request request, Done done) override;
  void show(const schedule::Status& status) override;
  void raise_wrong_power(const std::string& detail) override {
    panel_.set_wrong_power(true, detail);
  }
  void clear_wrong_power() override { panel_.set_wrong_power(false); }

  void record(v1::Event event) override;
  void save(const v1::ScheduleProgress& progress) override { store_.save(progress); }

 private:
  class Order;

  Clock& clock_;
  Fleet& fleet_;
  storage::Store& store_;
  panel::Panel& panel_;
  v1::Panel wiring_;
};

}  // namespace panelfleet::site
