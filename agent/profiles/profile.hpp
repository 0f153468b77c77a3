#pragma once

#include <expected>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/value.hpp"
#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/panel.pb.h"
#include "panelfleet/v1/profile.pb.h"
#include "protocol/frame.hpp"

namespace panelfleet::profiles {

// Whether the panel is reached by its LAN port or its serial port, perhaps through a gateway.
enum class Medium { lan, serial };

// When a read is polled, most pressing first.
enum class Cadence { status, identity, health, settings, on_demand };

// Why a value cannot be set: INVALID or UNSUPPORTED, with cause and remedy.
struct Objection {
  v1::Result::Outcome outcome;
  std::string detail;
};

class Setting;

// One get request, and the settings that its report carries.
struct Read {
  protocol::Frame request;  // Without a monitor id.
  Cadence cadence;
  std::vector<const Setting*> settings;
};

// Turns one setting's values into frames and back.
class Setting {
 public:
  const std::string& name() const;
  const v1::Profile::Setting& description() const;

  // Null if it cannot be read.
  const Read* read() const;

  // Whether setting it twice is the same as setting it once. Keys, steps and resets are not.
  bool repeatable() const;

  // Whether its set frame carries other settings too, which must be read first and written back.
  bool shares_frame() const;

  // Checks a user's value, and returns it in the form that `decode` gives.
  std::expected<Value, Objection> parse(const Value& input) const;

  // The set request, without a monitor id, for a value from `parse`. `current` is the data of a
  // fresh report if the setting shares its frame. Fails if that report is too short.
  std::optional<protocol::Frame> encode(const Value& value, Medium medium,
                                        protocol::ByteView current = {}) const;

  // The value in a report's data, or nothing if the report does not hold one.
  std::optional<Value> decode(protocol::ByteView data) const;
};

// One family of panels.
class Profile {
 public:
  const std::string& name() const;
  const v1::Profile& description() const;

  protocol::Framing framing() const;
  uint16_t tcp_port() const;
  bool takes_broadcast() const;

  // Null if the family does not have it.
  const Setting* find(std::string_view name) const;

  // Every read, ordered by cadence. The first is the cheapest sign of life: power, where it can be
  // read.
  std::span<const Read> reads() const;

  // The alert that a pushed frame announces, such as OVERHEAT.
  std::optional<v1::PanelState::Alert> alert_in(const protocol::Frame& frame) const;

  // What a frame means, for traces: `get volume`, `volume = 20`, `refused`.
  std::string explain(const protocol::Frame& frame) const;
};

}  // namespace panelfleet::profiles
