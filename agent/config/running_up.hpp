#pragma once

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace panelfleet::config {

// `$XDG_STATE_HOME/panelfleet`, by default `~/.local/state/panelfleet`.
inline std::filesystem::path state_folder() {
  const char* state = std::getenv("XDG_STATE_HOME");
  if (state != nullptr && *state == '/') return std::filesystem::path(state) / "panelfleet";

  const char* home = std::getenv("HOME");
  if (home == nullptr || *home == '\0') {
    const passwd* user = getpwuid(getuid());
    home = user != nullptr ? user->pw_dir : ".";
  }
  return std::filesystem::path(home) / ".local/state/panelfleet";
}

// The client config (`site`, `mqtt.url`) that this user's `panelfleet up` keeps while it runs. An
// `up` that was killed leaves it behind.
inline std::filesystem::path own_up_config() { return state_folder() / "up.yaml"; }

// Where the service `panelfleet-up` keeps that config, and its data.
inline constexpr const char* service_up_config = "/run/panelfleet/up.yaml";
inline constexpr const char* service_up_data = "/var/lib/panelfleet-up";

// `own`, unless only the service's counterpart exists. Whoever names a state folder means that one.
inline std::filesystem::path own_or_service(std::filesystem::path own, const char* service) {
  std::error_code ignored;
  const bool use_own = std::getenv("XDG_STATE_HOME") != nullptr || exists(own, ignored) ||
                       !std::filesystem::exists(service, ignored);
  return use_own ? std::move(own) : service;
}

// The config by which the operator's commands find an `up`.
inline std::filesystem::path running_up_config() {
  return own_or_service(own_up_config(), service_up_config);
}

}  // namespace panelfleet::config
