#include "panel/identifier.hpp"

#include <fmt/format.h>

namespace panelfleet::panel {

Identifier::Identifier(const Context& context, const profiles::Profile& profile,
                       const line::Station& station, const v1::PanelRecord& record,
                       const Observed& observed)
    : context_(context),
      profile_(profile),
      station_(station),
      record_(record),
      observed_(observed),
      serial_number_(profile.find("serial_number")) {}

std::string Identifier::identity() const {
  if (serial_number_ == nullptr) return record_.neighbour_mac();
  const auto known = record_.readings().find("serial_number");
  return known != record_.readings().end() ? known->second.string_value() : "";
}

const profiles::Read* Identifier::check() const {
  if (settled_connection_ == station_.line().connection() && !observed_.wrong_panel) return nullptr;
  return serial_number_ != nullptr ? serial_number_->read() : &profile_.reads().front();
}

Identifier::Finding Identifier::take_reply(const profiles::Read& read, const line::Reply& reply) {
  Finding finding;
  const bool asked = serial_number_ != nullptr && &read == serial_number_->read();
  if (asked && reply.accepted()) {
    finding = compare(serial_number_->decode(reply.frame.data).value_or(Value()).string_value());
  }
  // A panel that is there and will not say must not be kept from working.
  if (&read != check() || !(asked ? reply.sent() : reply.answered())) return finding;

  settled_connection_ = station_.line().connection();
  std::string mac = neighbour_mac();
  if (serial_number_ == nullptr) finding = compare(mac);
  finding.mac = std::move(mac);
  return finding;
}

Identifier::Finding Identifier::compare(const std::string& seen) const {
  using Kind = Observation::Kind;
  if (seen.empty()) return {};
  if (const std::string own = identity(); own.empty() || seen == own) {
    return {.who = Kind::own_panel};
  }
  const std::string owner = context_.observer.panel_known_as(seen);
  if (owner.empty()) return {.who = Kind::new_panel};
  return {.who = Kind::wrong_panel, .other_panel = fmt::format("{} ({})", owner, seen)};
}

std::string Identifier::neighbour_mac() const {
  if (station_.line().address().kind != Address::Kind::lan) return "";
  const std::optional<Mac> neighbour = context_.lan.neighbour(station_.line().peer());
  return neighbour ? to_string(*neighbour) : "";
}

}  // namespace panelfleet::panel
