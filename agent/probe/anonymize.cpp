#include "probe/anonymize.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace panelfleet::probe {
namespace {

using protocol::Bytes;
using protocol::ByteView;
using protocol::Frame;

bool holds_bytes(ByteView bytes, ByteView part) {
  return !std::ranges::search(bytes, part).empty();
}

bool is_private(const profiles::Setting& setting) {
  const v1::Profile::Setting& description = setting.description();
  if (description.type() != v1::Profile::Setting::TEXT) return false;
  return setting.name() == "serial_number" ||
         (description.group() == "network" && setting.name() != "subnet_mask");
}

// As a value would stand in a frame.
Bytes plain_bytes(const std::string& text) {
  if (const auto mac = parse_mac(text); mac && text.contains(':')) return protocol::to_bytes(*mac);
  return {text.begin(), text.end()};
}

Address stand_in_address(Address address, size_t number) {
  if (address.kind == Address::Kind::serial) {
    address.path = fmt::format("/dev/line-{}", number);
  } else {
    address.endpoint.host = fmt::format("line-{}.example", number);
  }
  return address;
}

class Anonymizer {
 public:
  // Learns the private values of a reply, so that they are known wherever else they turn up.
  void learn(const TranscriptEntry& entry) {
    for (const profiles::Setting* setting : private_settings(entry)) {
      const auto value = setting->decode(entry.reply->data);
      if (!value) continue;
      stand_ins_.try_emplace(to_text(*value), stand_in(*setting, to_text(*value).size()));
    }
  }

  void rewrite(TranscriptEntry& entry) const {
    const std::optional<Frame> original = entry.reply;
    if (entry.reply) entry.reply->data = masked_data(entry);
    bool reply_kept = false;
    for (WireTurn& turn : entry.turns) reply_kept |= rewrite(turn, entry, original);
    if (!reply_kept) entry.reply.reset();
  }

  std::string masked(const std::string& text) const {
    const Bytes bytes = masked(Bytes(text.begin(), text.end()));
    return {bytes.begin(), bytes.end()};
  }

 private:
  // A shorter value would be found in bytes that have nothing to do with it.
  static constexpr size_t min_sought_size = 5;

  static std::vector<const profiles::Setting*> private_settings(const TranscriptEntry& entry) {
    const profiles::Read* read = entry.profile->find_read(entry.request);
    if (read == nullptr || !entry.reply || entry.refused) return {};
    std::vector<const profiles::Setting*> settings = read->settings;
    std::erase_if(settings, [](const auto* setting) { return !is_private(*setting); });
    return settings;
  }

  // Different values get different ones, or the agent would take two panels for one.
  std::string stand_in(const profiles::Setting& setting, size_t length) const {
    const size_t number = stand_ins_.size() + 1;
    const std::string text = fmt::format("{:X>{}}", number, length);
    const std::string mac = fmt::format("02:00:00:00:{:02x}:{:02x}", number / 256, number % 256);
    for (const std::string& each : {text, mac}) {
      if (setting.parse_reading(text_value(each))) return each;
    }
    return setting.name() == "serial_number" ? text : fmt::format("192.0.2.{}", number % 256);
  }

  Bytes masked(Bytes bytes) const {
    for (const auto& [value, replacement] : stand_ins_) {
      const Bytes secret = plain_bytes(value);
      Bytes mask = plain_bytes(replacement);
      mask.resize(secret.size());
      if (secret.size() < min_sought_size) continue;
      for (std::span rest(bytes); const auto found = std::ranges::search(rest, secret);) {
        std::ranges::copy(mask, found.begin());
        rest = std::span(found.end(), rest.end());
      }
    }
    return bytes;
  }

  Bytes masked_data(const TranscriptEntry& entry) const {
    const auto settings = private_settings(entry);
    Bytes data = entry.reply->data;
    if (settings.empty()) return masked(std::move(data));
    for (const profiles::Setting* setting : settings) {
      if (const auto value = setting->decode(entry.reply->data)) {
        setting->report(text_value(stand_ins_.at(to_text(*value))), data);
        data.resize(entry.reply->data.size());
      } else {
        // All but the sub-command that it repeats.
        std::fill(std::ranges::mismatch(data, entry.request.data).in1, data.end(), 0);
      }
    }
    return data;
  }

  // Keeps the echo, the reply, and what answers a ping. Returns whether the reply was among them.
  bool rewrite(WireTurn& turn, const TranscriptEntry& entry,
               const std::optional<Frame>& original) const {
    const protocol::Framing& framing = entry.profile->framing();
    Frame request = entry.request;
    request.variant = original ? original->variant : 0;
    Frame ping = probe_request(framing);
    ping.monitor_id = request.monitor_id;

    bool reply_kept = false;
    const Bytes received = std::exchange(turn.received, {});
    for (ByteView rest = received; !rest.empty();) {
      const protocol::Scan scan = framing.scan(rest, protocol::ScanContext::after(request));
      const bool whole = scan.found == protocol::Scan::Found::whole;
      Bytes bytes = protocol::to_bytes(rest.first(whole ? scan.size : 1));
      rest = rest.subspan(bytes.size());

      const bool is_reply = whole && scan.frame == original;
      if (is_reply && entry.reply != original) bytes = encode(framing, *entry.reply);
      const bool understood =
          whole &&
          (is_reply || holds_bytes(turn.sent, bytes) || scan.frame.kind == Frame::Kind::ack ||
           match_reply(framing, ping, scan.frame) != protocol::ReplyMatch::unrelated);
      if (understood && masked(bytes) == bytes) {
        turn.received.insert(turn.received.end(), bytes.begin(), bytes.end());
        reply_kept |= is_reply;
      } else {
        turn.withheld += bytes.size();
      }
    }
    return reply_kept;
  }

  // By the value that each replaces.
  std::map<std::string, std::string> stand_ins_;
};

}  // namespace

void anonymize(std::span<LineReport> reports) {
  Anonymizer anonymizer;
  for (const LineReport& report : reports) {
    for (const TranscriptEntry& entry : report.transcript) anonymizer.learn(entry);
  }
  size_t lines = 0;
  for (LineReport& report : reports) {
    if (!report.transcript.empty()) ++lines;
    report.address = stand_in_address(report.address, lines);
    for (TranscriptEntry& entry : report.transcript) anonymizer.rewrite(entry);
    for (Finding& finding : report.findings) {
      finding.model = anonymizer.masked(finding.model);
      finding.serial_number.clear();
    }
  }
}

}  // namespace panelfleet::probe
