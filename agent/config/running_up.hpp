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

// The client config (`site`, `mqtt.url`) that `panelfleet up` keeps while it runs. An `up` that was
// killed leaves it behind.
inline std::filesystem::path running_up_config() { return state_folder() / "up.yaml"; }

}  // namespace panelfleet::config
