#include "bus/decode.hpp"
#include "core/json.hpp"
#include "core/target.hpp"
#include "panelfleet/v1/event.pb.h"
#include "panelfleet/v1/health.pb.h"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

void try_command(const v1::Command& command) {
  require_utf8(command.id());
  if (const auto target = canonical_target(command.target()); !target) require_utf8(target.error());
  for (const auto& [name, value] : command.set()) {
    require_utf8(name);
    require_utf8(to_text(value));
    for (const profiles::Profile* profile : catalog().all()) {
      if (const profiles::Setting* setting = profile->find(name)) try_value(*setting, value);
    }
  }
}

template <class Message>
void try_published(const std::string& payload) {
  for (const bus::Encoding encoding : {bus::Encoding::json, bus::Encoding::protobuf}) {
    Message message;
    if (!bus::decode_published(encoding, payload, message)) continue;
    require_sendable(message);
    // The console passes it on like this, on one line of an event stream.
    const std::string json = to_json(message);
    require_utf8(json);
    require(json.find_first_of("\r\n") == std::string::npos, "its JSON is one line");
    require(from_json(json, message).has_value(), "its JSON can be read");
  }
}

}  // namespace

void try_value(const profiles::Setting& setting, const Value& input) {
  const auto value = setting.parse(input);
  if (!value) {
    require(!value.error().detail.empty(), "a decode error has its cause");
    require_utf8(value.error().detail);
    return;
  }
  const auto again = setting.parse(*value);
  require(again && same(*again, *value), "a parsed value parses to itself");

  protocol::Bytes report;
  if (setting.reads_back(*value)) {
    setting.report(*value, report);
    require(same(setting.decode(report).value_or(Value()), *value), "a value reads back");
  }
  require(setting.encode(*value, profiles::Medium::lan, report).has_value(), "a value has a frame");
}

void command(std::string_view input) {
  const size_t end = input.find('\n');
  const auto topic = bus::Topics("panelfleet").parse(input.substr(0, end));
  // A broker passes on only topics that are UTF-8.
  const bool ascii =
      std::ranges::all_of(input.substr(0, end), [](char c) { return c >= ' ' && c <= '~'; });
  if (!topic || !ascii || end == std::string_view::npos) return;
  const std::string_view payload = input.substr(end + 1);

  using Kind = bus::Topic::Kind;
  if (topic->kind == Kind::query) {
    if (const auto query = bus::decode_query(*topic, payload); !query) {
      require_utf8(query.error().id + query.error().detail);
    }
  } else if (topic->kind == Kind::command || topic->kind >= Kind::set_panel) {
    const auto decoded = bus::decode_command(*topic, payload);
    decoded ? try_command(*decoded) : require_utf8(decoded.error().id + decoded.error().detail);
  }
}

void published(std::string_view input) {
  const std::string payload(input);
  try_published<v1::PanelState>(payload);
  try_published<v1::Health>(payload);
  try_published<v1::Event>(payload);
}

}  // namespace panelfleet::fuzz
