#pragma once

#include <vector>

#include "core/task.hpp"
#include "line/line.hpp"
#include "probe/answers.hpp"
#include "probe/probe.hpp"

namespace panelfleet::probe {

// Asks one monitor id in one framing, on a connection of its own. It only ever sends gets.
class PanelProbe {
 public:
  // `candidates` share a framing. Every byte sent and received is added to `transcript`.
  PanelProbe(Loop& loop, const Address& address, Profiles candidates, uint8_t monitor_id,
             const SearchOptions& options, Transcript& transcript);

  // Gives nothing if no panel answers, and fails if the line cannot be opened.
  Task<Expected<std::optional<Finding>>> run();
  bool was_asked_for_pin() const { return pin_->missed; }

 private:
  Task<line::Reply> ask(protocol::Frame request, const profiles::Profile& profile,
                        TranscriptEntry::Purpose purpose = TranscriptEntry::Purpose::identify);
  Task<> read_everything(const profiles::Profile& profile);
  Finding conclusion() const;

  Profiles candidates_;
  uint8_t monitor_id_;
  const SearchOptions& options_;
  Transcript& transcript_;
  // The bytes of the exchange that is under way.
  std::vector<WireTurn> turns_;
  std::shared_ptr<line::Pin> pin_ = std::make_shared<line::Pin>();
  line::Traffic traffic_;
  line::Line line_;
  line::Station station_;
  Answers answers_;
};

}  // namespace panelfleet::probe
