#include "profiles/profile.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "profiles/definition.hpp"

namespace panelfleet::profiles {
namespace {

Cadence cadence_of(v1::ProfileFile::Poll poll) {
  switch (poll) {
    case v1::ProfileFile::STATUS:
      return Cadence::status;
    case v1::ProfileFile::IDENTITY:
      return Cadence::identity;
    case v1::ProfileFile::HEALTH:
      return Cadence::health;
    case v1::ProfileFile::ON_DEMAND:
      return Cadence::on_demand;
    default:
      return Cadence::settings;
  }
}

bool same_content(const protocol::Frame& a, const protocol::Frame& b) {
  return a.code == b.code && a.data == b.data;
}

std::string format_assignment(const Setting& setting, const Value& value) {
  return fmt::format("{} = {}", setting.name(), to_text(value));
}

}  // namespace

Profile::Profile(const v1::ProfileFile& file, std::vector<Setting> settings)
    : file_(std::make_shared<const v1::ProfileFile>(file)), settings_(std::move(settings)) {
  description_.set_name(file.name());
  description_.set_vendor(file.vendor());
  description_.set_description(file.description());
  *description_.mutable_models() = file.models();
  for (const Setting& setting : settings_) *description_.add_settings() = setting.description();
  for (const auto& alert : file.alert()) {
    const auto pattern = RequestPattern::parse(alert.frame(), "");
    if (pattern) alerts_.emplace_back(alert.raises(), pattern->frame(protocol::Frame::Kind::alert));
  }
  gather_reads();
}

void Profile::gather_reads() {
  std::vector<Setting*> readable;
  for (Setting& setting : settings_) {
    if (setting.definition_->get) readable.push_back(&setting);
  }
  const auto cadence = [](const Setting* setting) {
    return cadence_of(setting->definition_->poll);
  };
  std::ranges::stable_sort(readable, {}, cadence);

  // Settings point at their reads, which therefore must not move.
  reads_.reserve(readable.size());
  for (Setting* setting : readable) {
    const protocol::Frame& request = *setting->definition_->get;
    auto read = std::ranges::find(reads_, request, &Read::request);
    if (read == reads_.end()) {
      read = reads_.insert(read, Read{.request = request, .cadence = cadence(setting)});
    }
    read->settings.push_back(setting);
    read->safe_to_probe &= setting->definition_->safe_to_probe;
    setting->read_ = &*read;
  }
}

const std::string& Profile::name() const { return description_.name(); }
const v1::Profile& Profile::description() const { return description_; }
uint16_t Profile::tcp_port() const { return static_cast<uint16_t>(file_->tcp_port()); }
bool Profile::takes_broadcast() const { return file_->takes_broadcast(); }
std::span<const Read> Profile::reads() const { return reads_; }

protocol::Framing Profile::framing() const {
  if (file_->framing() == v1::ProfileFile::BENQ) return protocol::Framing::benq;
  return file_->framing() == v1::ProfileFile::QX ? protocol::Framing::qx : protocol::Framing::a6;
}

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
  // On the 0xA6 framing a get with data arrives looking like a set.
  const bool may_be_get =
      request.kind == protocol::Frame::Kind::get ||
      (request.kind == protocol::Frame::Kind::set && framing() == protocol::Framing::a6);
  if (!may_be_get) return nullptr;
  for (const Read& read : reads_) {
    if (same_content(read.request, request)) return &read;
  }
  return nullptr;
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
  if (parts.empty()) return "set of something unknown";
  return fmt::format("set {}", fmt::join(parts, ", "));
}

std::string Profile::explain_report(const protocol::Frame& frame) const {
  // Reads that differ only in their request's data cannot all be told apart by the report.
  std::vector<std::string> candidates;
  for (const Read& read : reads_) {
    if (read.request.code != frame.code) continue;
    std::vector<std::string> parts;
    for (const Setting* setting : read.settings) {
      if (const auto value = setting->decode(frame.data))
        parts.push_back(format_assignment(*setting, *value));
    }
    if (!parts.empty()) candidates.push_back(fmt::format("{}", fmt::join(parts, ", ")));
  }
  if (!candidates.empty()) return fmt::format("{}", fmt::join(candidates, " or "));

  const bool answers_a_set = std::ranges::any_of(settings_, [&](const Setting& setting) {
    return setting.definition_->set && setting.definition_->set->code == frame.code;
  });
  if (framing() != protocol::Framing::a6 || !answers_a_set) return "report with no known value";
  if (frame.data.empty() || frame.data[0] == 0) return "acknowledged";
  return "refused: " + protocol::refusal_reason(framing(), frame);
}

}  // namespace panelfleet::profiles
