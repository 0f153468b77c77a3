#pragma once

#include <optional>
#include <vector>

#include "protocol/framing.hpp"

namespace panelfleet::protocol {

// Finds the frames in a stream of bytes, however it is split, and skips noise. It knows requests as
// well as replies, so an echo is taken whole and never mistaken for a reply.
class Parser {
 public:
  explicit Parser(const Framing& framing) : framing_(&framing) {}

  void feed(ByteView bytes);
  std::optional<Frame> next(const ScanContext& context = {});

  // Whether bytes are held that may be the start of a frame.
  bool incomplete() const { return !buffer_.empty(); }

  // For when the line has gone quiet: what looked like the start of a frame was noise, and a whole
  // frame may hide behind it. Returns all such frames, and holds nothing back.
  std::vector<Frame> salvage(const ScanContext& context = {});

 private:
  std::optional<Frame> take(const ScanContext& context, bool more_may_come);

  const Framing* framing_;
  Bytes buffer_;
};

}  // namespace panelfleet::protocol
