#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/address.hpp"
#include "core/clock.hpp"
#include "panelfleet/v1/simulator.pb.h"
#include "profiles/profile.hpp"
#include "simulator/panel_clock.hpp"
#include "simulator/panel_memory.hpp"
#include "simulator/recording.hpp"

namespace panelfleet::simulator {

// One simulated panel: a request in, its reply out. How the bytes travel is the Chain's business.
class SimulatedPanel {
 public:
  struct Options {
    // Its serial number, MAC and hours follow from this, so they are the same on every run.
    std::string id = "panel";
    uint8_t monitor_id = 1;
    Duration boot_time{};
    // It has these values and no others, and says them in these bytes.
    std::optional<Recording> recording;
  };

  // `on_power` is called after each change of power.
  SimulatedPanel(Clock& clock, const profiles::Profile& profile, profiles::Medium medium,
                 Options options, std::function<void()> on_power);
  SimulatedPanel(const SimulatedPanel&) = delete;

  const std::string& id() const { return options_.id; }
  uint8_t monitor_id() const { return options_.monitor_id; }
  uint8_t variant() const {
    return static_cast<uint8_t>(faults_.variant() % profile_.framing().variants);
  }
  const profiles::Profile& profile() const { return profile_; }
  const Mac& mac() const { return mac_; }

  v1::Faults& faults() { return faults_; }
  const v1::Faults& faults() const { return faults_; }

  // Carries out a request that is addressed to it or to all. The replies are in order.
  std::vector<protocol::Frame> handle(const protocol::Frame& request);
  // The bytes that stand in for those replies, for as long as a recording of them holds true.
  const protocol::Bytes* recorded_reply(const protocol::Frame& request) const;

  // Whether its LAN port is powered.
  bool on_network() const;
  // A Wake-on-LAN packet with its MAC has come.
  void wake_on_lan();

  void set_mains(bool present);
  // Changes a value at the panel, as a person or the weather would.
  Expected<> change(std::string_view name, const Value& value);
  void skip_clock(std::chrono::seconds span) { own_clock_.skip(span); }

  // Its true value of a setting, or an empty Value.
  Value value(std::string_view name);
  // The sets that it has carried out, oldest first.
  const std::vector<v1::SimulatorReply::Set>& sets() const { return sets_; }
  v1::SimulatorReply::Truth truth();

 private:
  enum class Power { on, off, standby };
  using Change = std::pair<const profiles::Setting*, Value>;

  void invent_identity();
  void load(const Recording& recording);
  void measure();

  bool listens_to(const profiles::Read* read, const std::vector<Change>& changes) const;
  bool refuses(const protocol::Frame& request, const profiles::Read* read,
               const std::vector<Change>& changes) const;
  std::vector<Change> changes_in(const protocol::Frame& request) const;
  std::vector<protocol::Frame> report(const protocol::Frame& request, const profiles::Read& read);
  std::vector<protocol::Frame> obey(const protocol::Frame& request, std::vector<Change> changes);
  std::vector<protocol::Frame> answer(const protocol::Frame& request, protocol::Frame::Kind kind,
                                      protocol::Bytes data = {}) const;

  void apply(const profiles::Setting& setting, const Value& value);
  void press(const std::string& key);
  void step(std::string_view name, bool up);
  // Switches as slowly as the faults say.
  void begin_switch(Power power);
  void switch_to(Power power);
  void boot() { ready_at_ = clock_.now() + options_.boot_time; }
  bool booting() const { return clock_.now() < ready_at_; }

  Clock& clock_;
  const profiles::Profile& profile_;
  profiles::Medium medium_;
  Options options_;
  std::function<void()> on_power_;
  uint64_t seed_;
  Mac mac_{};
  v1::Faults faults_;
  PanelMemory memory_;
  PanelClock own_clock_;

  Power power_ = Power::on;
  std::optional<Power> recorded_power_;
  // Present while the mains is cut.
  std::optional<Power> power_before_cut_;
  Timer slow_switch_{clock_};
  Instant switched_at_ = Instant::min();
  Instant ready_at_ = Instant::min();
  Duration lit_time_{};
  Instant lit_time_at_;
  bool temperature_pinned_ = false;

  std::vector<v1::SimulatorReply::Set> sets_;
  uint32_t requests_ = 0;
  uint32_t wake_packets_ = 0;
};

}  // namespace panelfleet::simulator
