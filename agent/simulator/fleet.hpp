#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/address.hpp"
#include "core/expected.hpp"
#include "panelfleet/v1/simulator.pb.h"
#include "profiles/catalog.hpp"

namespace panelfleet {
class Loop;
}

namespace panelfleet::simulator {

class Panel;
class WakeListener;

// Serves simulated panels on loopback TCP ports and pseudo-terminals, for as long as it lives.
class Fleet {
 public:
  // The links to pseudo-terminals go into `folder`. The loop and the catalog must outlive it.
  static Expected<std::unique_ptr<Fleet>> serve(Loop& loop, const profiles::Catalog& catalog,
                                                const v1::SimulatedFleet& plan,
                                                const std::filesystem::path& folder);
  Fleet(const Fleet&) = delete;
  ~Fleet();

  const std::vector<v1::Panel>& rows() const { return rows_; }
  // The rows as CSV.
  std::string inventory() const;
  // For the config's `wake_on_lan.address`.
  Endpoint wake_on_lan() const;

  v1::SimulatorReply control(const v1::SimulatorRequest& request);

 private:
  using Member = v1::SimulatedFleet::Member;
  struct Line;
  struct Seat {
    Line* line;
    Panel* panel;
  };

  Fleet(Loop& loop, std::filesystem::path folder, Duration boot_time);

  Expected<> add(const Member& member, const profiles::Catalog& catalog);
  Expected<> open(Line& line, const Member& first) const;
  static Expected<> control(const Seat& seat, const v1::SimulatorRequest& request);

  Loop& loop_;
  std::filesystem::path folder_;
  Duration boot_time_;
  std::map<std::string, std::unique_ptr<Line>> lines_;
  std::map<std::string, Seat> seats_;
  std::map<Mac, Panel*> by_mac_;
  std::vector<v1::Panel> rows_;
  std::unique_ptr<WakeListener> wake_listener_;
};

}  // namespace panelfleet::simulator
