#pragma once

#include <string_view>

#include "core/task.hpp"
#include "panel/parts.hpp"

namespace panelfleet::panel {

struct ReadOutcome {
  // To the read's last step, or to the first that was not accepted.
  line::Reply reply;
  bool has_value = false;
};

// Makes one read, for a poll or a command, and gives what it reveals to the panel's tracker. What
// it finds changed is put down to `cause`. Silence is left for the caller to judge.
Task<ReadOutcome> read_once(const PanelParts& parts, const profiles::Read& read,
                            line::Priority priority, std::string_view cause);

}  // namespace panelfleet::panel
