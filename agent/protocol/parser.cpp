#include "protocol/parser.hpp"

namespace panelfleet::protocol {

void Parser::feed(ByteView bytes) { buffer_.insert(buffer_.end(), bytes.begin(), bytes.end()); }

std::optional<Frame> Parser::next(const ScanContext& context) { return take(context, true); }

std::vector<Frame> Parser::salvage(const ScanContext& context) {
  std::vector<Frame> frames;
  while (auto frame = take(context, false)) frames.push_back(std::move(*frame));
  return frames;
}

std::optional<Frame> Parser::take(const ScanContext& context, bool more_may_come) {
  std::optional<Frame> frame;
  auto rest = buffer_.begin();
  for (; rest != buffer_.end(); ++rest) {
    Scan scan = framing_->scan(ByteView(rest, buffer_.end()), context);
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
