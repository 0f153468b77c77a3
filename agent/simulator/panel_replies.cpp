// How a panel answers requests. simulated_panel.cpp has what it is and does.

#include <algorithm>

#include "panelfleet/v1/profile_file.pb.h"
#include "simulator/simulated_panel.hpp"

namespace panelfleet::simulator {
namespace {

using protocol::Frame;

bool reads_power(const profiles::Read* read) {
  return read != nullptr && read->settings.front()->name() == "power";
}

bool may_move_by_itself(const profiles::Setting* setting) {
  return setting->cadence() == profiles::Cadence::health ||
         setting->cadence() == profiles::Cadence::on_demand;
}

bool is_number(const profiles::Setting& setting) {
  return setting.description().type() == v1::Profile::Setting::NUMBER ||
         setting.name() == "temperatures_c";
}

// The power that a set asks for, or nothing.
template <class Changes>
std::string_view power_in(const Changes& changes) {
  if (changes.empty() || changes.front().first->name() != "power") return {};
  return changes.front().second.string_value();
}

}  // namespace

std::vector<Frame> SimulatedPanel::handle(const Frame& request) {
  ++requests_;
  const profiles::Read* read = profile_.find_read(request);
  std::vector<Change> changes = read ? std::vector<Change>() : changes_in(request);
  const bool broadcast = request.monitor_id == profile_.framing().broadcast_id;
  if (!listens_to(read, changes) || (broadcast && !profile_.takes_broadcast())) return {};

  std::vector<Frame> replies;
  if (refuses(request, read, changes)) {
    replies = answer(request, Frame::Kind::refusal);
  } else {
    replies = read ? report(request, *read) : obey(request, std::move(changes));
  }
  if (broadcast && !faults_.answer_broadcast()) replies.clear();
  return replies;
}

const protocol::Bytes* SimulatedPanel::recorded_reply(const Frame& request) const {
  if (!options_.recording || faults_.refuse_all() || variant() != options_.recording->variant) {
    return nullptr;
  }
  const Recording::Answer* answer = options_.recording->find(request);
  if (answer == nullptr) return nullptr;
  const profiles::Read* read = profile_.find_read(request);
  const bool outdated = read != nullptr && answer->report &&
                        (power_ != recorded_power_ || memory_.report(*read) != answer->report);
  return outdated ? nullptr : &answer->bytes;
}

std::vector<SimulatedPanel::Change> SimulatedPanel::changes_in(const Frame& request) const {
  std::vector<Change> changes;
  const bool marked_as_get = request.kind == Frame::Kind::get && profile_.framing().marks_gets;
  if (marked_as_get) return changes;
  for (const profiles::Setting& setting : profile_.settings()) {
    if (auto value = setting.requested_by(request))
      changes.emplace_back(&setting, std::move(*value));
  }
  return changes;
}

bool SimulatedPanel::listens_to(const profiles::Read* read,
                                const std::vector<Change>& changes) const {
  if (faults_.silent() || booting() || power_before_cut_) return false;
  if (power_ == Power::on) return true;
  if (faults_.when_off() == v1::Faults::NEVER_WAKES) return false;
  if (medium_ == profiles::Medium::lan) return on_network();
  if (power_ == Power::off || profile_.file().reports_standby()) {
    return power_ == Power::off || reads_power(read) || !power_in(changes).empty();
  }
  return power_in(changes) == "ON";
}

bool SimulatedPanel::refuses(const Frame& request, const profiles::Read* read,
                             const std::vector<Change>& changes) const {
  if (faults_.refuse_all()) return true;
  if (read != nullptr && options_.recording && !options_.recording->find(request)) return true;
  if (read == nullptr && changes.empty() && !profile_.is_selection(request)) return true;
  if (read == nullptr && clock_.now() < switched_at_ + Duration(faults_.busy_ms())) return true;
  if (faults_.refuse_optional() && read && read->settings.front()->description().optional()) {
    return true;
  }
  const bool only_power =
      faults_.has_refuse_when_off() ? faults_.refuse_when_off() : profile_.only_power_when_off();
  if (faults_.reports_on_when_off()) return false;
  return only_power && power_ != Power::on && !reads_power(read) && power_in(changes).empty();
}

std::vector<Frame> SimulatedPanel::report(const Frame& request, const profiles::Read& read) {
  if (std::ranges::any_of(read.settings, may_move_by_itself)) measure();
  protocol::Bytes data = memory_.report(read);
  if (faults_.reports_on_when_off() && power_ != Power::on && profile_.off_while() != nullptr) {
    PanelMemory shown = memory_;
    shown.store("power", text_value("on"));
    shown.store(*profile_.off_while(), switch_value(true));
    data = shown.report(read);
  }
  if (faults_.unknown_when_off() && power_ != Power::on) {
    for (const profiles::Setting* setting : read.settings) {
      if (is_number(*setting)) setting->report_unknown(data);
    }
  }
  if (faults_.other_codes()) {
    for (const profiles::Setting* setting : read.settings) setting->report_other_code(data);
  }
  return answer(request, Frame::Kind::report, std::move(data));
}

std::vector<Frame> SimulatedPanel::obey(const Frame& request, std::vector<Change> changes) {
  const bool darkens = power_in(changes) == "OFF" || power_in(changes) == "STANDBY";
  const bool took_off = power_ != Power::on || slow_switch_.pending();
  const bool wakes_instead = darkens && took_off && faults_.second_off_wakes();
  if (darkens && faults_.reboot_at_off() > 0) {
    faults_.set_reboot_at_off(faults_.reboot_at_off() - 1);
    boot();
    return {};
  }

  // A frame that carries several settings counts as a set of those that it changes, if any.
  const auto changes_nothing = [&](const Change& change) {
    return same(memory_.recall(*change.first).value_or(Value()), change.second);
  };
  if (!std::ranges::all_of(changes, changes_nothing)) std::erase_if(changes, changes_nothing);
  if (faults_.ignore_sets()) changes.clear();

  for (const auto& [setting, value] : changes) {
    constexpr size_t max_sets = 1000;
    if (sets_.size() == max_sets) sets_.erase(sets_.begin());
    v1::SimulatorReply::Set& entry = sets_.emplace_back();
    entry.set_name(setting->name());
    *entry.mutable_value() = value;
    *entry.mutable_at() = to_timestamp(clock_.wall());
    entry.set_broadcast(request.monitor_id == profile_.framing().broadcast_id);
    apply(*setting, wakes_instead ? text_value("ON") : value);
    if (setting->name() == "source") ready_at_ = clock_.now() + Duration(faults_.slow_source_ms());
  }
  if (faults_.drop_acks() || (darkens && faults_.no_ack_on_off())) return {};
  return answer(request, Frame::Kind::ack);
}

std::vector<Frame> SimulatedPanel::answer(const Frame& request, Frame::Kind kind,
                                          protocol::Bytes data) const {
  Frame reply{.kind = kind,
              .monitor_id = monitor_id(),
              .variant = variant(),
              .code = request.code,
              .data = std::move(data)};
  return profile_.framing().panel.answer(
      request, std::move(reply),
      {.other_acks = faults_.other_acks(), .ack_repeats_code = profile_.file().ack_repeats_code()});
}

}  // namespace panelfleet::simulator
