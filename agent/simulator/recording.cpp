#include "simulator/recording.hpp"

#include <algorithm>
#include <ranges>
#include <sstream>

#include "core/integer.hpp"
#include "core/text.hpp"
#include "protocol/parser.hpp"

namespace panelfleet::simulator {
namespace {

using protocol::Bytes;
using protocol::Frame;

// A `>` line and the `<` line after it.
struct DumpedTurn {
  Bytes sent;
  Bytes received;
};

// What stands under one address.
struct DumpedLine {
  RecordedLine line;
  std::vector<DumpedTurn> turns;
};

std::vector<Frame> dumped_frames(const protocol::Framing& framing, const Bytes& bytes,
                                 const protocol::ScanContext& context) {
  protocol::Parser parser(framing);
  parser.feed(bytes);
  return parser.salvage(context);
}

// The read that these bytes ask of this panel, if they do.
std::optional<Frame> dumped_request(const Recording& panel, const Bytes& sent) {
  const protocol::Framing& framing = panel.profile->framing();
  for (uint8_t variant = 0; variant < framing.variants; ++variant) {
    for (Frame& frame : dumped_frames(framing, sent, {.variant = variant})) {
      if (!is_request(frame) || frame.monitor_id != panel.monitor_id) continue;
      frame.kind = Frame::Kind::get;
      return std::move(frame);
    }
  }
  return std::nullopt;
}

// Of several answers to one read, the last that was a reply counts.
void take_turn(Recording& panel, const DumpedTurn& turn) {
  const auto request = dumped_request(panel, turn.sent);
  if (!request) return;
  const protocol::Framing& framing = panel.profile->framing();
  Recording::Answer answer{.request = *request, .bytes = turn.received};
  bool replied = false;
  for (const Frame& frame :
       dumped_frames(framing, turn.received, protocol::ScanContext::after(*request))) {
    const protocol::ReplyMatch match = match_reply(framing, *request, frame);
    if (match == protocol::ReplyMatch::unrelated) continue;
    replied = true;
    answer.report =
        match == protocol::ReplyMatch::accepted ? std::optional(frame.data) : std::nullopt;
  }
  if (replied) panel.variant = request->variant;
  if (replied || panel.find(*request) == nullptr) {
    panel.answers.insert(panel.answers.begin(), std::move(answer));
  }
}

Expected<Bytes> dumped_bytes(std::string_view text) {
  Bytes bytes;
  std::istringstream words{std::string(text)};
  for (std::string word; words >> word;) {
    const auto byte = protocol::parse_hex_code(word);
    if (!byte) return fail("{} is not a byte in hex", quote(word));
    bytes.push_back(static_cast<uint8_t>(*byte));
  }
  return bytes;
}

class DumpReader {
 public:
  explicit DumpReader(const profiles::Catalog& catalog) : catalog_(catalog) {}

  Expected<> read(std::string_view row) {
    const bool follows_request = std::exchange(after_request_, row.starts_with("> "));
    if (row.starts_with(panel_heading)) return add_panel(row.substr(panel_heading.size()));
    if (row.starts_with("# ")) add_line(row.substr(2));
    if (!after_request_ && !row.starts_with("< ")) return {};

    auto bytes = dumped_bytes(row.substr(2));
    if (!bytes) return std::unexpected(bytes.error());
    if (lines_.empty()) return fail("there is no heading with an address above it");
    if (after_request_) {
      lines_.back().turns.push_back({.sent = std::move(*bytes)});
    } else if (follows_request) {
      lines_.back().turns.back().received = std::move(*bytes);
    }
    return {};
  }

  std::vector<RecordedLine> recorded_lines() {
    std::vector<RecordedLine> recorded;
    for (auto& [line, turns] : lines_) {
      for (Recording& panel : line.panels) {
        for (const DumpedTurn& turn : turns) take_turn(panel, turn);
      }
      if (!line.panels.empty()) recorded.push_back(std::move(line));
    }
    return recorded;
  }

 private:
  static constexpr std::string_view panel_heading = "# Every read of ";

  // Other headings are no address, or say what was found at one.
  void add_line(std::string_view heading) {
    const auto address = parse_address(heading, 0);
    if (address && !heading.contains(" id ")) lines_.push_back({.line = {.kind = address->kind}});
  }

  // From `PROFILE on monitor id N`.
  Expected<> add_panel(std::string_view heading) {
    const std::string_view name = heading.substr(0, heading.find(' '));
    const std::string_view id = heading.substr(heading.rfind(' ') + 1);
    Recording panel{.profile = catalog_.find(name)};
    if (panel.profile == nullptr) {
      return fail("there is no profile {}; name its folder with --profiles", quote(name));
    }
    const auto monitor_id = parse_integer<uint8_t>(id);
    if (!monitor_id || *monitor_id < panel.profile->framing().min_monitor_id) {
      return fail("{} is not a monitor id of {}", quote(id), name);
    }
    panel.monitor_id = *monitor_id;
    if (lines_.empty()) return fail("there is no heading with an address above it");
    lines_.back().line.panels.push_back(std::move(panel));
    return {};
  }

  const profiles::Catalog& catalog_;
  std::vector<DumpedLine> lines_;
  bool after_request_ = false;
};

}  // namespace

const Recording::Answer* Recording::find(const Frame& request) const {
  const auto found = std::ranges::find_if(answers, [&](const Answer& answer) {
    return answer.request.code == request.code && answer.request.data == request.data &&
           answer.request.variant == variant;
  });
  return found == answers.end() ? nullptr : &*found;
}

Expected<std::vector<RecordedLine>> read_dump(std::string_view text,
                                              const profiles::Catalog& catalog) {
  DumpReader reader(catalog);
  int number = 0;
  for (const auto row : std::views::split(text, '\n')) {
    ++number;
    const auto read = reader.read(trim(std::string_view(row.begin(), row.end())));
    if (!read) return fail("line {}: {}", number, read.error());
  }
  std::vector<RecordedLine> lines = reader.recorded_lines();
  if (lines.empty()) return fail("it is no output of `probe --dump` in which a panel answered");
  return lines;
}

}  // namespace panelfleet::simulator
