#include "protocol/parser.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

using protocol::Frame;

std::vector<Frame> frames_in(protocol::Framing framing, protocol::ByteView bytes, size_t piece) {
  protocol::Parser parser(framing);
  std::vector<Frame> frames;
  for (size_t at = 0; at < bytes.size(); at += piece) {
    parser.feed(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    while (auto frame = parser.next()) frames.push_back(std::move(*frame));
  }
  while (auto frame = parser.salvage()) frames.push_back(std::move(*frame));
  require(!parser.incomplete(), "salvage empties the parser");
  return frames;
}

void understand(const profiles::Profile& profile, const Frame& frame) {
  require_utf8(profile.explain(frame));
  require_utf8(protocol::refusal_reason(profile.framing(), frame));
  for (const profiles::Read& read : profile.reads()) {
    Frame request = read.request;
    request.monitor_id = frame.monitor_id;
    const bool answers =
        match_reply(profile.framing(), request, frame) == protocol::ReplyMatch::accepted;
    require(!answers || frame.code == request.code, "only its own report answers a get");
    for (const profiles::Setting* setting : read.settings) {
      if (const auto value = setting->decode(frame.data); value && value->has_string_value()) {
        require(!value->string_value().empty(), "an empty text is no value");
        require_utf8(value->string_value());
      }
    }
  }
}

}  // namespace

void framing(protocol::Framing framing, std::string_view input) {
  const protocol::Bytes bytes(input.begin(), input.end());
  std::vector<Frame> frames = frames_in(framing, bytes, bytes.size());
  require(frames == frames_in(framing, bytes, 1), "splitting changes no frame");

  // Mutation seldom gets past a checksum, so the input also counts as a code and its data.
  if (!bytes.empty()) {
    frames.push_back(
        {.kind = Frame::Kind::report, .code = bytes[0], .data = {bytes.begin() + 1, bytes.end()}});
  }
  for (const profiles::Profile* profile : catalog().all()) {
    if (profile->framing() != framing) continue;
    for (const Frame& frame : frames) understand(*profile, frame);
  }
}

}  // namespace panelfleet::fuzz
