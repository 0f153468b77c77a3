#pragma once

#include <expected>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/expected.hpp"
#include "core/time.hpp"
#include "core/value.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/profile.pb.h"
#include "protocol/framing.hpp"

namespace panelfleet::v1 {
class ProfileFile;
}

namespace panelfleet::profiles {

// Whether the panel is reached by its LAN port or its serial port, perhaps through a gateway.
enum class Medium { lan, serial };

// When a read is polled, most pressing first.
enum class Cadence { status, identity, health, settings, on_demand };

// Why something was not done, with cause and remedy.
struct Rejection {
  v1::Result::Outcome outcome;
  std::string detail;
  // The same command with `force` would be taken.
  bool can_force = false;
};

// Where a setting comes among the values of one command. `ProfileFile.Stage` explains them.
enum class Stage { reset, input, mode, value, final };

class Setting;
struct Definition;

// One get request, and the settings that its report carries.
struct Read {
  protocol::Frame request;  // Without a monitor id.
  // What is sent to make the read: any set that selects what it reads, and then `request`.
  std::vector<protocol::Frame> steps;
  // That of its most pressing setting.
  Cadence cadence;
  std::vector<const Setting*> settings;
  // It is also a read, or unknown, on every other family with this framing.
  bool safe_to_probe = true;
};

// Turns one setting's values into frames and back.
class Setting {
 public:
  explicit Setting(Definition definition);

  const std::string& name() const;
  const v1::Profile::Setting& description() const;

  // Null if it cannot be read.
  const Read* read() const;

  // Whether setting it twice is the same as setting it once. Keys, steps and resets are not.
  bool repeatable() const;

  Stage stage() const;

  // How often it needs reading. It is read more often if its report carries a more pressing one.
  Cadence cadence() const;

  // The alert that stands while it reads true, if any.
  v1::PanelState::Alert raises() const;

  // For how long the panel must be left alone after a set.
  Duration pause() const;

  // Whether its set frame carries other settings too, which must be read first and written back.
  bool shares_frame() const;

  // Whether a report can confirm this value. RP's source `wifi` can be set and is never reported.
  bool reads_back(const Value& value) const;

  // Checks a user's value, and returns it in the form that `decode` gives.
  std::expected<Value, Rejection> parse(const Value& input) const;

  // The set request, without a monitor id, for a value from `parse`. `current` is the data of a
  // fresh report if the setting shares its frame. The request then has that report's length. Fails
  // if the report ends before the value, or the panel cannot say one of the other values.
  Expected<protocol::Frame> encode(const Value& value, Medium medium,
                                   protocol::ByteView current = {}) const;

  // The value in a report's data, or nothing if the report does not hold one.
  std::optional<Value> decode(protocol::ByteView data) const;

  // The panel's side, for traces and the simulator.

  // As `parse`, even if the setting is read-only.
  Expected<Value> parse_reading(const Value& input) const;

  // The value that a set request gives this setting, if it gives it a valid one.
  std::optional<Value> requested_by(const protocol::Frame& request) const;

  // Puts a value into the data of the setting's report, which may be empty so far.
  void report(const Value& value, protocol::Bytes& data) const;
  // Changes the value in a report to its second code, if it has one.
  void report_other_code(protocol::Bytes& data) const;
  // Blanks the value in a report, as a panel does that cannot say.
  void report_unknown(protocol::Bytes& data) const;

 private:
  friend class Profile;

  Expected<> check_shared_frame(protocol::ByteView current) const;

  std::shared_ptr<const Definition> definition_;
  const Read* read_ = nullptr;
};

// The setting that keeps a panel's LAN port working while it is off.
struct NetworkStandby {
  const Setting* setting;
  std::vector<Value> values;
  std::string remedy;

  bool is_kept_by(const Value& value) const;
};

// One family of panels.
class Profile {
 public:
  // Catalog makes these, from a file and the definitions of its settings.
  Profile(const v1::ProfileFile& file, std::vector<Setting> settings);
  Profile(const Profile&) = delete;
  Profile& operator=(const Profile&) = delete;

  const std::string& name() const;
  const v1::Profile& description() const;

  const protocol::Framing& framing() const { return framing_; }
  uint16_t tcp_port() const;
  bool takes_broadcast() const;
  // While a panel is off, it refuses other reads than of power, or answers them falsely.
  bool only_power_when_off() const;
  const std::optional<NetworkStandby>& network_standby() const { return network_standby_; }
  // The switch that overrules a report of ON while it reads true. Null in most families.
  const Setting* off_while() const { return off_while_; }

  // Null if the family does not have it.
  const Setting* find(std::string_view name) const;

  // In the order in which a page would list them.
  std::span<const Setting> settings() const { return settings_; }

  // Every read, ordered by cadence. The first is the cheapest sign of life: power, where it can be
  // read.
  std::span<const Read> reads() const;

  // The alert that a pushed frame announces, such as OVERHEAT.
  std::optional<v1::PanelState::Alert> decode_alert(const protocol::Frame& frame) const;

  // What a frame means, for traces: `get volume`, `volume = 20`, `refused`.
  std::string explain(const protocol::Frame& frame) const;

  // The panel's side, for traces and the simulator.

  // The read that a request asks for, or null.
  const Read* find_read(const protocol::Frame& request) const;

  // Whether a request only selects what a read reads.
  bool is_selection(const protocol::Frame& request) const;

  // The frame that announces an alert, without a monitor id, if the family pushes it.
  std::optional<protocol::Frame> encode_alert(v1::PanelState::Alert alert) const;

  // The profile's file, with all that it inherits.
  const v1::ProfileFile& file() const { return *file_; }

 private:
  void gather_reads();
  void find_network_standby();
  void find_off_while();
  std::string explain_set(const protocol::Frame& frame) const;
  std::string explain_report(const protocol::Frame& frame) const;

  std::shared_ptr<const v1::ProfileFile> file_;
  const protocol::Framing& framing_;
  v1::Profile description_;
  std::vector<Setting> settings_;
  std::vector<Read> reads_;
  std::optional<NetworkStandby> network_standby_;
  const Setting* off_while_ = nullptr;
  std::vector<std::pair<v1::PanelState::Alert, protocol::Frame>> alerts_;
};

}  // namespace panelfleet::profiles
