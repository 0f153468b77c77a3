#pragma once

#include <span>
#include <string_view>

// The one place that says what each alert means and what to do about it.
namespace panelfleet {

inline constexpr std::string_view site_offline_alert = "SITE_OFFLINE";
inline constexpr std::string_view broker_lost_alert = "BROKER_LOST";

struct AlertGuide {
  std::string_view alert;
  // Each finishes a sentence about a screen, a site or the console, and begins with `is` or `has`.
  std::string_view raised;
  std::string_view cleared;
  std::string_view cause;
  std::string_view remedy;
};

// Of panels first, then of sites and the console.
std::span<const AlertGuide> alert_guides();

// Null if there is no such alert.
const AlertGuide* find_alert_guide(std::string_view alert);

}  // namespace panelfleet
