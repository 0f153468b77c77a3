#pragma once

#include <string>

#include "core/expected.hpp"

namespace panelfleet::config {

template <class T>
std::string problem(const Expected<T>& result) {
  return result ? "(no problem)" : result.error();
}

}  // namespace panelfleet::config
