#pragma once

#include <functional>
#include <string>
#include <vector>

#include "bus/site_bus.hpp"
#include "core/clock.hpp"

namespace panelfleet::site {

// Reports how the agent itself is doing, on its `health` topic and in the log.
class HealthReporter {
 public:
  // `count` adds the figures that other parts keep.
  HealthReporter(Clock& clock, bus::SiteBus& bus, const std::string& site,
                 std::function<void(v1::Health&)> count);

  // Each takes an empty text for "no longer".
  void set_storage_fault(std::string fault);
  void set_rival(std::string host);
  // The bus has logged them.
  void set_broker_faults(const std::vector<std::string>& faults);

  void publish();
  void publish_soon();

 private:
  const Clock& clock_;
  bus::SiteBus& bus_;
  std::function<void(v1::Health&)> count_;
  v1::Health health_;
  Timer timer_;
};

}  // namespace panelfleet::site
