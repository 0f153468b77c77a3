#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/time.hpp"

namespace panelfleet::notify {

struct Mail {
  std::string from;
  std::vector<std::string> to;
  WallTime date;
  std::string subject;
  // Plain text, with `\n` between lines.
  std::string body;
};

// The whole message in ASCII, which every server takes.
std::string to_mime(const Mail& mail);

// Any UTF-8 as the value of a header: as it is if that is safe, and else as the encoded words of
// RFC 2047 with `separator` between them.
std::string header_text(std::string_view text, std::string_view separator);

}  // namespace panelfleet::notify
