#include "panel/readings.hpp"

#include <algorithm>
#include <limits>

namespace panelfleet::panel {

void show_reading(v1::PanelState& state, const std::string& name, const Value& value) {
  if (name == "source") {
    state.set_source(value.string_value());
  } else if (name == "model") {
    state.set_model(value.string_value());
  } else if (name == "serial_number") {
    state.set_serial_number(value.string_value());
  } else if (name == "firmware") {
    state.set_firmware(value.string_value());
  } else if (name == "operating_hours") {
    state.set_operating_hours(static_cast<uint32_t>(std::max(0.0, value.number_value())));
  } else if (name == "temperatures_c") {
    for (const Value& each : value.list_value().values()) {
      state.add_temperatures_c(static_cast<int>(each.number_value()));
    }
  } else {
    (*state.mutable_settings())[name] = value;
  }
}

v1::Sample sample_of(const v1::PanelState& state, WallTime at) {
  v1::Sample sample;
  sample.set_panel(state.panel());
  *sample.mutable_at() = to_timestamp(at);
  *sample.mutable_temperatures_c() = state.temperatures_c();
  if (state.has_operating_hours()) sample.set_operating_hours(state.operating_hours());
  if (const auto co2 = state.settings().find("co2_ppm"); co2 != state.settings().end()) {
    sample.set_co2_ppm(static_cast<uint32_t>(std::max(0.0, co2->second.number_value())));
  }
  return sample;
}

int peak_temperature(const Value& temperatures) {
  int peak = std::numeric_limits<int>::min();
  for (const Value& each : temperatures.list_value().values()) {
    peak = std::max(peak, static_cast<int>(each.number_value()));
  }
  return peak;
}

}  // namespace panelfleet::panel
