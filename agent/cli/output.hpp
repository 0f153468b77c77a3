#pragma once

#include <string>
#include <string_view>

#include "core/time.hpp"

namespace google::protobuf {
class Message;
}

// What the subcommands write to the terminal with.
namespace panelfleet::cli {

// `text` with nothing left in it that could steer a terminal.
std::string printable(std::string_view text);

// Writes to standard output at once. If its reader has gone, the program ends as `cat` would.
void print_stdout(std::string_view text);

// One line for people, made printable.
void print_line(std::string_view line);

// An indented line with a label, unless `text` is empty.
void print_field(std::string_view label, const std::string& text);

// One line for scripts.
void print_json(const google::protobuf::Message& message);

// Says one line on standard error, where it does not mix with what a script reads.
void print_stderr(std::string_view line);

// `2027-01-04 08:00:03`, in this machine's time zone.
std::string local_time(WallTime time);

}  // namespace panelfleet::cli
