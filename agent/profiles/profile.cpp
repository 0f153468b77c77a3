#include "profiles/profile.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "profiles/definition.hpp"

namespace panelfleet::profiles {
namespace {

bool same_content(const protocol::Frame& a, const protocol::Frame& b) {
  return a.code == b.code && a.data == b.data;
}

std::string format_assignment(const Setting& setting, const Value& value) {
  return fmt::format("{} = {}", setting.name(), to_text(value));
}

}  // namespace

bool NetworkStandby::is_kept_by(const Value& value) const {
  return std::ranges::any_of(values, [&](const Value& each) { return same(each, value); });
}

Profile::Profile(const v1::ProfileFile& file, std::vector<Setting> settings)
    : file_(std::make_shared<const v1::ProfileFile>(file)),
      framing_(*framing_of(file)),
      settings_(std::move(settings)) {
  description_.set_name(file.name());
  description_.set_vendor(file.vendor());
  description_.set_description(file.description());
  description_.set_evidence(file.evidence());
  *description_.mutable_models() = file.models();
  for (const Setting& setting : settings_) *description_.add_settings() = setting.description();
  for (const auto& alert : file.alert()) {
    const auto pattern = RequestPattern::parse(framing_.notation, alert.frame());
    if (pattern) alerts_.emplace_back(alert.raises(), pattern->frame(protocol::Frame::Kind::alert));
  }
  gather_reads();
  find_network_standby();
  find_off_while();
}

// It stays absent if the file's is unsound.
void Profile::find_network_standby() {
  const auto& declared = file_->network_standby();
  NetworkStandby standby{.setting = find(declared.setting()), .remedy = declared.remedy()};
  if (standby.setting == nullptr || standby.setting->read() == nullptr) return;
  for (const std::string& text : declared.values()) {
    auto value = standby.setting->parse_reading(text_value(text));
    if (!value) return;
    standby.values.push_back(std::move(*value));
  }
  if (!standby.values.empty() && !standby.remedy.empty()) network_standby_ = std::move(standby);
}

// Likewise.
void Profile::find_off_while() {
  const Setting* setting = find(file_->off_while());
  if (setting == nullptr || setting->read() == nullptr) return;
  const bool is_switch = setting->description().type() == v1::Profile::Setting::SWITCH;
  if (is_switch && setting->read()->steps.size() == 1) off_while_ = setting;
}

void Profile::gather_reads() {
  std::vector<Setting*> readable;
  for (Setting& setting : settings_) {
    if (setting.definition_->get) readable.push_back(&setting);
  }
  std::ranges::stable_sort(readable, {}, &Setting::cadence);

  // Settings point at their reads, which therefore must not move.
  reads_.reserve(readable.size());
  for (Setting* setting : readable) {
    const protocol::Frame& request = *setting->definition_->get;
    std::vector<protocol::Frame> steps{request};
    if (const auto& select = setting->definition_->select) steps.insert(steps.begin(), *select);
    auto read = std::ranges::find(reads_, steps, &Read::steps);
    if (read == reads_.end()) {
      read = reads_.insert(read,
                           Read{.request = request, .steps = steps, .cadence = setting->cadence()});
    }
    read->settings.push_back(setting);
    read->safe_to_probe &= setting->definition_->safe_to_probe;
    setting->read_ = &*read;
  }
}

const std::string& Profile::name() const { return description_.name(); }
const v1::Profile& Profile::description() const { return description_; }
uint16_t Profile::tcp_port() const {
  return file_->tcp_port() == 0 ? framing_.tcp_port : static_cast<uint16_t>(file_->tcp_port());
}
bool Profile::only_power_when_off() const { return file_->only_power_when_off(); }
bool Profile::takes_broadcast() const { return file_->takes_broadcast(); }
std::span<const Read> Profile::reads() const { return reads_; }

const Setting* Profile::find(std::string_view name) const {
  const auto setting = std::ranges::find(settings_, name, &Setting::name);
  return setting == settings_.end() ? nullptr : &*setting;
}

std::optional<v1::PanelState::Alert> Profile::decode_alert(const protocol::Frame& frame) const {
  for (const auto& [alert, known] : alerts_) {
    if (frame.kind == known.kind && same_content(frame, known)) return alert;
  }
  return std::nullopt;
}

std::optional<protocol::Frame> Profile::encode_alert(v1::PanelState::Alert alert) const {
  for (const auto& [known, frame] : alerts_) {
    if (known == alert) return frame;
  }
  return std::nullopt;
}

const Read* Profile::find_read(const protocol::Frame& request) const {
  const bool may_be_get = request.kind == protocol::Frame::Kind::get ||
                          (request.kind == protocol::Frame::Kind::set && !framing_.marks_gets);
  if (!may_be_get) return nullptr;
  for (const Read& read : reads_) {
    if (same_content(read.request, request)) return &read;
  }
  return nullptr;
}

bool Profile::is_selection(const protocol::Frame& request) const {
  return std::ranges::any_of(reads_, [&](const Read& read) {
    return read.steps.size() > 1 && same_content(read.steps.front(), request);
  });
}

std::string Profile::explain(const protocol::Frame& frame) const {
  using enum protocol::Frame::Kind;
  if (const Read* read = find_read(frame)) {
    std::vector<std::string> names;
    names.reserve(read->settings.size());
    for (const Setting* setting : read->settings) names.push_back(setting->name());
    return fmt::format("get {}", fmt::join(names, ", "));
  }
  switch (frame.kind) {
    case get:
      return "get of something unknown";
    case set:
      return explain_set(frame);
    case report:
      return explain_report(frame);
    case ack:
      return "acknowledged";
    case refusal:
      return "refused: " + protocol::refusal_reason(framing(), frame);
    case alert:
      break;
  }
  const auto known = decode_alert(frame);
  return known ? "alert " + v1::PanelState::Alert_Name(*known) : "unknown alert";
}

std::string Profile::explain_set(const protocol::Frame& frame) const {
  std::vector<std::string> parts;
  for (const Setting& setting : settings_) {
    if (const auto value = setting.requested_by(frame))
      parts.push_back(format_assignment(setting, *value));
  }
  if (parts.empty()) return is_selection(frame) ? "select" : "set of something unknown";
  return fmt::format("set {}", fmt::join(parts, ", "));
}

std::string Profile::explain_report(const protocol::Frame& frame) const {
  using enum protocol::ReplyMatch;
  const auto match_to = [&](protocol::Frame request) {
    request.monitor_id = frame.monitor_id;
    return match_reply(framing_, request, frame);
  };
  // Reads that differ only in their request's data cannot all be told apart by the report.
  std::vector<std::string> candidates;
  for (const Read& read : reads_) {
    if (match_to(read.request) != accepted) continue;
    std::vector<std::string> parts;
    for (const Setting* setting : read.settings) {
      if (const auto value = setting->decode(frame.data))
        parts.push_back(format_assignment(*setting, *value));
    }
    if (!parts.empty()) candidates.push_back(fmt::format("{}", fmt::join(parts, ", ")));
  }
  if (!candidates.empty()) return fmt::format("{}", fmt::join(candidates, " or "));

  for (const Setting& setting : settings_) {
    const auto& set = setting.definition_->set;
    const auto match = set ? match_to(set->frame(protocol::Frame::Kind::set)) : unrelated;
    if (match == accepted) return "acknowledged";
    if (match == refused) return "refused: " + protocol::refusal_reason(framing_, frame);
  }
  return "report with no known value";
}

}  // namespace panelfleet::profiles
