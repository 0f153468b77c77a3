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

  std::optional<Value> recall(const profiles::Setting& setting) const;
  // An empty Value if there is none.
  Value recall(std::string_view name) const;

  const protocol::Bytes& report(const profiles::Read& read) const { return reports_[index(read)]; }

 private:
  size_t index(const profiles::Read& read) const { return &read - profile_.reads().data(); }

  const profiles::Profile& profile_;
  std::vector<protocol::Bytes> reports_;
  std::map<const profiles::Setting*, Value> unreported_;
};

}  // namespace panelfleet::simulator
