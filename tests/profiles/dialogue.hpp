#pragma once

#include <fmt/format.h>

#include "protocol/parser.hpp"
#include "support.hpp"

namespace panelfleet::profiles {

// One request in a profile's framing, for tests of literal bytes.
class Dialogue {
 public:
  Dialogue(std::string_view profile, protocol::Frame request, uint8_t monitor_id = 1)
      : profile_(*built_in().find(profile)), request_(std::move(request)) {
    request_.monitor_id = monitor_id;
  }

  static Dialogue get(std::string_view profile, std::string_view name, uint8_t monitor_id = 1) {
    return {profile, setting_of(profile, name).read()->request, monitor_id};
  }
  static Dialogue set(std::string_view profile, std::string_view name, std::string_view value,
                      uint8_t monitor_id = 1) {
    const Setting& setting = setting_of(profile, name);
    return {profile, setting.encode(setting.parse(value_of(value)).value(), Medium::lan).value(),
            monitor_id};
  }

  protocol::Bytes sent() const { return encode(profile_.framing(), request_); }

  // What the first reply to fit says: its values, its data in hex if no setting reads it, `done`
  // or `refused`. The bytes arrive one by one.
  std::string hears(const protocol::Bytes& bytes) const {
    protocol::Parser parser(profile_.framing());
    for (const uint8_t byte : bytes) {
      parser.feed({&byte, 1});
      while (const auto frame = parser.next(protocol::ScanContext::after(request_))) {
        const auto match = match_reply(profile_.framing(), request_, *frame);
        if (match == protocol::ReplyMatch::refused) return "refused";
        if (match == protocol::ReplyMatch::accepted) return meaning_of(frame->data);
      }
    }
    return "no reply";
  }
  std::string hears(std::string_view text) const { return hears(bytes_of(text)); }

 private:
  std::string meaning_of(const protocol::Bytes& data) const {
    if (request_.kind == protocol::Frame::Kind::set) return "done";
    const Read* read = profile_.find_read(request_);
    if (read == nullptr) return protocol::to_hex(data);
    std::vector<std::string> values;
    for (const Setting* setting : read->settings) {
      if (const auto value = setting->decode(data)) {
        values.push_back(fmt::format("{} = {}", setting->name(), to_text(*value)));
      }
    }
    return values.empty() ? "no value" : fmt::format("{}", fmt::join(values, ", "));
  }

  const Profile& profile_;
  protocol::Frame request_;
};

}  // namespace panelfleet::profiles
