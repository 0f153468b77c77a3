#pragma once

#include <optional>
#include <string>

#include "line/line.hpp"
#include "panel/context.hpp"
#include "panel/observed.hpp"

namespace panelfleet::panel {

// Finds out which panel answers at a row's address, once on each connection. It goes by the serial
// number or, in a family without one, by the MAC.
class Identifier {
 public:
  // What one reply tells, which for most is nothing.
  struct Finding {
    // `own_panel`, `new_panel` or `wrong_panel`.
    std::optional<Observation::Kind> who;
    // Of a wrong panel, its id and what it is known by.
    std::string other_panel;
    // From the neighbour table.
    std::string mac;
  };

  // The tracker keeps `record` and `observed` up to date.
  Identifier(const Context& context, const profiles::Profile& profile, const line::Station& station,
             const v1::PanelRecord& record, const Observed& observed);

  // What tells the row's own panel from others. Empty if that is not known yet.
  std::string identity() const;
  // The read that settles who answers, if that has not been settled on this connection.
  const profiles::Read* check() const;
  void check_again() { settled_connection_.reset(); }

  Finding take_reply(const profiles::Read& read, const line::Reply& reply);

 private:
  Finding compare(const std::string& seen) const;
  std::string neighbour_mac() const;

  const Context& context_;
  const profiles::Profile& profile_;
  const line::Station& station_;
  const v1::PanelRecord& record_;
  const Observed& observed_;
  // Null in a family that has none.
  const profiles::Setting* serial_number_;
  std::optional<uint64_t> settled_connection_;
};

}  // namespace panelfleet::panel
