#pragma once

#include "panelfleet/v1/command.pb.h"
#include "panelfleet/v1/query.pb.h"

namespace panelfleet {

// The command whose effect a dry run asks about.
inline v1::Command to_command(const v1::Query::DryRun& edit) {
  v1::Command command;
  if (edit.has_put_schedule()) *command.mutable_put_schedule() = edit.put_schedule();
  if (edit.has_put_policy()) *command.mutable_put_policy() = edit.put_policy();
  command.set_delete_schedule(edit.delete_schedule());
  command.set_delete_policy(edit.delete_policy());
  command.set_force(edit.force());
  return command;
}

}  // namespace panelfleet
