#include "protocol/parser.hpp"

#include "protocol/wire.hpp"

namespace panelfleet::protocol {

void Parser::feed(ByteView bytes) { buffer_.insert(buffer_.end(), bytes.begin(), bytes.end()); }

std::optional<Frame> Parser::next() { return take(true); }

std::optional<Frame> Parser::salvage() { return take(false); }

std::optional<Frame> Parser::take(bool more_may_come) {
  const Wire& wire = wire_of(framing_);
  std::optional<Frame> frame;
  auto rest = buffer_.begin();
  for (; rest != buffer_.end(); ++rest) {
    Scan scan = wire.scan(ByteView(rest, buffer_.end()));
    if (scan.found == Scan::Found::partial && more_may_come) break;
    if (scan.found == Scan::Found::whole) {
      frame = std::move(scan.frame);
      rest += static_cast<std::ptrdiff_t>(scan.size);
      break;
    }
  }
  buffer_.erase(buffer_.begin(), rest);
  return frame;
}

}  // namespace panelfleet::protocol
