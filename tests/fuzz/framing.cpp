#include "protocol/parser.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

using protocol::Frame;

std::vector<Frame> frames_in(const protocol::Framing& framing, protocol::ByteView bytes,
                             const protocol::ScanContext& context, size_t piece) {
  protocol::Parser parser(framing);
  std::vector<Frame> frames;
  for (size_t at = 0; at < bytes.size(); at += piece) {
    parser.feed(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    while (auto frame = parser.next(context)) frames.push_back(std::move(*frame));
  }
  for (Frame& frame : parser.salvage(context)) frames.push_back(std::move(frame));
  require(!parser.incomplete(), "salvage empties the parser");
  return frames;
}

// Some framings give a report another code than its get.
Frame report_for(const protocol::Framing& framing, const Frame& get) {
  Frame report = get;
  report.kind = Frame::Kind::report;
  return framing.panel.answer(get, report, {}).back();
}

void understand(const profiles::Profile& profile, const Frame& frame) {
  require_utf8(profile.explain(frame));
  require_utf8(protocol::refusal_reason(profile.framing(), frame));
  for (const profiles::Read& read : profile.reads()) {
    Frame request = read.request;
    request.monitor_id = frame.monitor_id;
    const bool answers =
        match_reply(profile.framing(), request, frame) == protocol::ReplyMatch::accepted;
    require(!answers || frame.code == request.code ||
                frame.code == report_for(profile.framing(), request).code,
            "only its own report answers a get");
    for (const profiles::Setting* setting : read.settings) {
      if (const auto value = setting->decode(frame.data); value && value->has_string_value()) {
        require(!value->string_value().empty(), "an empty text is no value");
        require_utf8(value->string_value());
      }
    }
  }
}

}  // namespace

void framing(const protocol::Framing& framing, std::string_view input) {
  const protocol::Bytes bytes(input.begin(), input.end());
  std::vector<Frame> frames;
  Frame probe = probe_request(framing);
  probe.monitor_id = 1;
  for (; probe.variant < framing.variants; ++probe.variant) {
    for (const auto& context :
         {protocol::ScanContext::after(probe), protocol::ScanContext{.variant = probe.variant}}) {
      const std::vector<Frame> found = frames_in(framing, bytes, context, bytes.size());
      require(found == frames_in(framing, bytes, context, 1), "splitting changes no frame");
      frames.insert(frames.end(), found.begin(), found.end());
    }
  }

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
