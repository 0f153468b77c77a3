#include "core/utf8.hpp"

#include <utf8.h>

namespace panelfleet {

std::string_view utf8_prefix(std::string_view bytes) {
  return {bytes.begin(), utf8::find_invalid(bytes.begin(), bytes.end())};
}

}  // namespace panelfleet
