#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "core/value.hpp"

// Reading users' values. Each also takes its value as text, which is how shorthand topics and the
// command line send it.
namespace panelfleet::profiles {

Expected<int> parse_whole_number(const Value& input, int min, int max);

// Also takes a share of the range, such as `30%`.
Expected<int> parse_number_or_share(const Value& input, int min, int max);

Expected<bool> parse_switch(const Value& input);

// The input as a name: `16:9` is `16_9`, and true is `on`.
std::string to_option_name(const Value& input);

// An object whose keys are among `fields`.
Expected<Values> parse_record(const Value& input, std::span<const std::string> fields);

// The items of a list. One item stands for a list of it.
Expected<std::vector<Value>> parse_list(const Value& input);

// The input in quotes, for a message.
std::string quote_input(const Value& input);

}  // namespace panelfleet::profiles
