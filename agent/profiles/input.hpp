#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/expected.hpp"
#include "core/value.hpp"

// Reading users' values. Each also takes its value as text, which is how shorthand topics and the
// command line send it.
namespace panelfleet::profiles {

Expected<int> whole_number_in(const Value& input, int min, int max);

Expected<bool> switch_in(const Value& input);

// The input as a name: `16:9` is `16_9`, and true is `on`.
std::string name_in(const Value& input);

// An object whose keys are among `fields`.
Expected<Values> record_in(const Value& input, std::span<const std::string> fields);

// The items of a list. One item stands for a list of it.
Expected<std::vector<Value>> list_in(const Value& input);

// The input in quotes, for a message.
std::string shown(const Value& input);

}  // namespace panelfleet::profiles
