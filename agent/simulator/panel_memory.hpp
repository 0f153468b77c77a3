#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "profiles/profile.hpp"

namespace panelfleet::simulator {

// A panel's values, kept as the data of its reports, so that settings which share bytes agree.
class PanelMemory {
 public:
  // Starts with factory settings.
  explicit PanelMemory(const profiles::Profile& profile);

  void restore_factory_settings(std::string_view group = {});

  void store(const profiles::Setting& setting, const Value& value);
  // Does nothing if the profile lacks the setting or the value.
  void store(std::string_view name, const Value& value);
  void store(const profiles::Read& read, protocol::Bytes data) {
    reports_[index(read)] = std::move(data);
  }

  // What a change does to other settings on a panel with `presets_overwrite`.

  // To be called before `value` is stored.
  void overwrite_governed(const profiles::Setting& setting, const Value& value);
  void limit_volume();

  std::optional<Value> recall(const profiles::Setting& setting) const;
  // An empty Value if there is none.
  Value recall(std::string_view name) const;

  const protocol::Bytes& report(const profiles::Read& read) const { return reports_[index(read)]; }

 private:
  size_t index(const profiles::Read& read) const { return &read - profile_.reads().data(); }
  void load_preset(std::string_view group, int preset);
  void choose_window(const std::string& window);

  const profiles::Profile& profile_;
  std::vector<protocol::Bytes> reports_;
  std::map<const profiles::Setting*, Value> unreported_;
  // Of the windows that are not chosen.
  std::map<std::string, Value> aspect_ratios_;
};

}  // namespace panelfleet::simulator
