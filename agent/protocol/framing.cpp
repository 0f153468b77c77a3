#include "protocol/framing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace panelfleet::protocol {

#define FRAMING(name) extern const Framing name##_framing;
#include "protocol/framings.def"
#undef FRAMING

std::span<const Framing* const> framings() {
  static constexpr std::array all{
#define FRAMING(name) &name##_framing,
#include "protocol/framings.def"
#undef FRAMING
  };
  return all;
}

const Framing* find_framing(std::string_view name) {
  const auto all = framings();
  const auto found = std::ranges::find(all, name, &Framing::name);
  return found == all.end() ? nullptr : *found;
}

std::optional<Code> parse_hex_code(std::string_view word) {
  Code code = 0;
  const bool whole = std::from_chars(word.begin(), word.end(), code, 16).ptr == word.end();
  return whole && word.size() == 2 ? std::optional(code) : std::nullopt;
}

std::string byte_report(const Frame& /*get*/, bool text) { return text ? "xx*" : "xx"; }

ReplyMatch match_reply(const Framing& framing, const Frame& request, const Frame& reply) {
  if (is_request(reply) || reply.kind == Frame::Kind::alert) return ReplyMatch::unrelated;
  const bool from_another = reply.monitor_id && request.monitor_id != reply.monitor_id &&
                            request.monitor_id != framing.broadcast_id;
  return from_another ? ReplyMatch::unrelated : framing.match_reply(request, reply);
}

std::string refusal_reason(const Framing& framing, const Frame& reply) {
  if (reply.data.empty() || framing.error_text == nullptr) {
    return "it does not know the command or the value, or cannot do it now";
  }
  const std::string_view text = framing.error_text(reply.data.front());
  return text.empty() ? fmt::format("error {}", reply.data.front()) : std::string(text);
}

Frame probe_request(const Framing& framing) {
  const ProbeRead& probe = framing.probe;
  return {.code = probe.code, .data = {probe.data.begin(), probe.data.end()}};
}

}  // namespace panelfleet::protocol
