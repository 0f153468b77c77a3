#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/address.hpp"
#include "core/expected.hpp"
#include "core/time.hpp"
#include "panelfleet/v1/simulator.pb.h"
#include "profiles/catalog.hpp"
#include "simulator/recording.hpp"

namespace panelfleet {
class Loop;
}

namespace panelfleet::simulator {

class SimulatedPanel;
class WakeListener;

// Serves simulated panels on loopback TCP ports and pseudo-terminals, for as long as it lives.
class Simulator {
 public:
  // By the ids of the panels that play them.
  using Recordings = std::map<std::string, Recording>;

  // The links to pseudo-terminals go into `folder`. The loop and the catalog must outlive it.
  static Expected<std::unique_ptr<Simulator>> serve(Loop& loop, const profiles::Catalog& catalog,
                                                    const v1::SimulatedFleet& plan,
                                                    const std::filesystem::path& folder,
                                                    const Recordings& recordings = {});
  Simulator(const Simulator&) = delete;
  ~Simulator();

  const std::vector<v1::Panel>& rows() const { return rows_; }
  // The rows as CSV.
  std::string inventory() const;
  // For the config's `wake_on_lan.address`.
  Endpoint wake_on_lan() const;

  v1::SimulatorReply control(const v1::SimulatorRequest& request);

 private:
  using Member = v1::SimulatedFleet::Member;
  struct Line;
  struct PanelSlot {
    Line* line;
    SimulatedPanel* panel;
  };

  Simulator(Loop& loop, std::filesystem::path folder, Duration boot_time);

  Expected<> add(const Member& member, const profiles::Catalog& catalog,
                 const Recordings& recordings);
  Expected<> open(Line& line, const Member& first) const;
  Expected<> swap_addresses(const std::string& one, const std::string& other);
  static Expected<> control(const PanelSlot& slot, const v1::SimulatorRequest& request);

  Loop& loop_;
  std::filesystem::path folder_;
  Duration boot_time_;
  std::map<std::string, std::unique_ptr<Line>> lines_;
  std::map<std::string, PanelSlot> slots_;
  std::map<Mac, SimulatedPanel*> by_mac_;
  std::vector<v1::Panel> rows_;
  std::unique_ptr<WakeListener> wake_listener_;
};

}  // namespace panelfleet::simulator
