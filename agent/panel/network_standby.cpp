#include "panel/network_standby.hpp"

namespace panelfleet::panel {

const profiles::Setting* network_standby_setting(const PanelParts& parts) {
  const auto& standby = parts.profile.network_standby();
  return standby && parts.medium() == profiles::Medium::lan ? standby->setting : nullptr;
}

std::optional<std::string> network_standby_hazard(const PanelParts& parts) {
  const profiles::Setting* setting = network_standby_setting(parts);
  if (setting == nullptr) return std::nullopt;
  const profiles::NetworkStandby& standby = *parts.profile.network_standby();
  // Models that lack the setting never report it.
  const Value* reading = parts.tracker.reading(setting->name());
  if (reading == nullptr || standby.is_kept_by(*reading)) return std::nullopt;

  const Value* wake_on_lan = parts.tracker.reading("wake_on_lan");
  const bool disabled = wake_on_lan != nullptr && !wake_on_lan->bool_value();
  if (!disabled && !parts.mac().empty()) return std::nullopt;
  return fmt::format(
      "{} is {}, so off ends control over LAN, and {}; {}", setting->name(), to_text(*reading),
      disabled ? "Wake-on-LAN is off" : "the panel's MAC is not known for Wake-on-LAN",
      standby.remedy);
}

std::string network_standby_advice(const profiles::Profile& profile, const Address& address) {
  const auto& standby = profile.network_standby();
  if (!standby || address.kind != Address::Kind::lan) return {};
  return "; to keep it on the network while it is off, " + standby->remedy;
}

}  // namespace panelfleet::panel
