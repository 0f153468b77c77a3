#include "panel/network_standby.hpp"

#include "panelfleet/v1/profile_file.pb.h"

namespace panelfleet::panel {
namespace {

using DeclaredStandby = v1::ProfileFile::NetworkStandby;

DeclaredStandby::WakeOnLan role_of_wake_on_lan(const profiles::Profile& profile) {
  return profile.file().network_standby().wake_on_lan();
}

}  // namespace

bool has_wake_on_lan(const profiles::Profile& profile) {
  return role_of_wake_on_lan(profile) != DeclaredStandby::ABSENT;
}

std::vector<const profiles::Setting*> network_standby_settings(const PanelParts& parts) {
  const auto& standby = parts.profile.network_standby();
  if (!standby || parts.medium() != profiles::Medium::lan) return {};
  const profiles::Setting* wake_on_lan = parts.profile.find("wake_on_lan");
  if (wake_on_lan == nullptr || wake_on_lan->read() == nullptr) return {standby->setting};
  return {standby->setting, wake_on_lan};
}

std::optional<std::string> off_hazard(const PanelParts& parts) {
  const auto& standby = parts.profile.network_standby();
  if (!standby || parts.medium() != profiles::Medium::lan) return std::nullopt;
  const Value* wake_on_lan = parts.tracker.reading("wake_on_lan");
  const bool disabled = wake_on_lan != nullptr && !wake_on_lan->bool_value();
  if (disabled && role_of_wake_on_lan(parts.profile) == DeclaredStandby::NEEDED) {
    return "wake_on_lan is false, so off ends control over LAN; " + standby->remedy;
  }

  // Models that lack the setting never report it.
  const Value* reading = parts.tracker.reading(standby->setting->name());
  if (reading == nullptr || standby->is_kept_by(*reading)) return std::nullopt;
  const auto hazard = [&](std::string_view no_way_back) {
    return fmt::format("{} is {}, so off ends control over LAN, and {}; {}",
                       standby->setting->name(), to_text(*reading), no_way_back, standby->remedy);
  };
  if (!has_wake_on_lan(parts.profile)) return hazard("the panel has no Wake-on-LAN");
  if (disabled) return hazard("Wake-on-LAN is off");
  if (parts.mac().empty()) return hazard("the panel's MAC is not known for Wake-on-LAN");
  return std::nullopt;
}

std::optional<std::string> standby_hazard(const PanelParts& parts, const Value* wake_on_lan) {
  if (parts.medium() != profiles::Medium::lan) return std::nullopt;
  if (parts.mac().empty()) {
    return "standby ends control over LAN, and the panel's MAC is not known for Wake-on-LAN; put "
           "it in the inventory, or use off";
  }
  if (wake_on_lan == nullptr || !wake_on_lan->bool_value()) {
    return "standby ends control over LAN, and the panel does not report Wake-on-LAN as on; set "
           "wake_on_lan first, or use off";
  }
  return std::nullopt;
}

std::string network_standby_advice(const profiles::Profile& profile, const Address& address) {
  const auto& standby = profile.network_standby();
  if (!standby || address.kind != Address::Kind::lan) return {};
  return "; to keep it on the network while it is off, " + standby->remedy;
}

}  // namespace panelfleet::panel
