#include "panel/read_once.hpp"

namespace panelfleet::panel {

Task<ReadOutcome> read_once(const PanelParts& parts, const profiles::Read& read,
                            line::Priority priority, std::string_view cause) {
  ReadOutcome outcome;
  for (const protocol::Frame& step : read.steps) {
    outcome.reply = co_await parts.station.ask(step, priority);
    if (!outcome.reply.accepted()) break;
  }
  outcome.has_value = parts.tracker.take_reply(read, outcome.reply, cause);
  if (const profiles::Read* check = parts.tracker.power_check()) {
    const line::Reply reply = co_await parts.station.ask(check->request, priority);
    parts.tracker.take_reply(*check, reply, cause);
  }
  co_return outcome;
}

}  // namespace panelfleet::panel
