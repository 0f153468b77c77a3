#include <algorithm>
#include <array>

#include "profiles/definition.hpp"
#include "profiles/profile.hpp"

namespace panelfleet::profiles {
namespace {

// Lets `write` replace the value's bytes in `data`, which is long enough to hold them.
template <class Write>
void rewrite_value(const Pattern& pattern, protocol::Bytes& data, const Write& write) {
  const auto first = data.begin() + static_cast<std::ptrdiff_t>(pattern.value_at);
  const auto last = first + static_cast<std::ptrdiff_t>(pattern.value_size);
  protocol::Bytes bytes(first, last);
  write(bytes);
  data.insert(data.erase(first, pattern.open_ended ? data.end() : last), bytes.begin(),
              bytes.end());
}

}  // namespace

Setting::Setting(Definition definition)
    : definition_(std::make_shared<const Definition>(std::move(definition))) {}

const std::string& Setting::name() const { return description().name(); }
const v1::Profile::Setting& Setting::description() const { return definition_->description; }
const Read* Setting::read() const { return read_; }
bool Setting::repeatable() const { return definition_->repeatable; }
Stage Setting::stage() const {
  // In the order of the numbers of ProfileFile.Stage.
  constexpr std::array stages{Stage::value, Stage::reset, Stage::input, Stage::mode, Stage::final};
  return stages.at(definition_->stage);
}

Cadence Setting::cadence() const {
  // In the order of the numbers of ProfileFile.Poll.
  constexpr std::array cadences{Cadence::settings, Cadence::status, Cadence::identity,
                                Cadence::health, Cadence::on_demand};
  return cadences.at(definition_->poll);
}

v1::PanelState::Alert Setting::raises() const { return definition_->raises; }
Duration Setting::pause() const { return definition_->pause; }

bool Setting::shares_frame() const { return definition_->set && definition_->set->data.shared; }

bool Setting::reads_back(const Value& value) const {
  const SpecialOption* special = definition_->special_option(value);
  return read_ && (!special || !special->write_only);
}

std::expected<Value, Rejection> Setting::parse(const Value& input) const {
  if (!definition_->set) {
    return std::unexpected(
        Rejection{.outcome = v1::Result::UNSUPPORTED,
                  .detail = fmt::format("{} can be read on this panel, but not set", name())});
  }
  auto value = parse_reading(input);
  if (value) return std::move(*value);
  return std::unexpected(Rejection{.outcome = v1::Result::INVALID, .detail = value.error()});
}

Expected<Value> Setting::parse_reading(const Value& input) const {
  auto value = definition_->codec->parse(input);
  if (!value) return fail("{}: {}", name(), value.error());
  return value;
}

Expected<> Setting::check_shared_frame(protocol::ByteView current) const {
  const Pattern& pattern = definition_->set->data;
  if (current.size() < pattern.value_at + pattern.value_size) {
    return fail("the panel's report holds no {}; this model may lack it", name());
  }
  for (const Setting* other : read_->settings) {
    const auto bytes = other->definition_->report.extract_value(current);
    if (other->name() == name() || !bytes || !says_nothing(*bytes) || other->decode(current))
      continue;
    return fail(
        "{} is set in one frame with {}, which the panel cannot say just now (it reports 0xFF); "
        "switch it on first, or try another source",
        name(), other->name());
  }
  return {};
}

Expected<protocol::Frame> Setting::encode(const Value& value, Medium medium,
                                          protocol::ByteView current) const {
  if (!definition_->set) return fail("{} cannot be set", name());
  const SpecialOption* special = definition_->special_option(value);
  if (special && special->set) return *special->set;

  const Pattern& pattern = definition_->set->data;
  protocol::Frame frame = definition_->set->frame(protocol::Frame::Kind::set);
  if (pattern.shared) {
    if (auto fit = check_shared_frame(current); !fit) return std::unexpected(fit.error());
    frame.data.assign(current.begin(), current.end());
  }
  rewrite_value(pattern, frame.data, [&](protocol::Bytes& bytes) {
    if (special && special->serial_code && medium == Medium::serial) {
      definition_->integer.write(*special->serial_code, bytes);
    } else {
      definition_->codec->write(value, bytes);
    }
  });
  return frame;
}

std::optional<Value> Setting::decode(protocol::ByteView data) const {
  const auto bytes = read_ ? definition_->report.extract_value(data) : std::nullopt;
  if (!bytes) return std::nullopt;
  for (const uint32_t code : definition_->no_reading) {
    if (definition_->integer.read(*bytes) == code) return std::nullopt;
  }
  const protocol::ByteView rest = data.subspan(definition_->report.value_at);
  const auto begins_rest = [&](const protocol::Bytes& code) {
    return std::ranges::mismatch(code, rest).in1 == code.end();
  };
  for (const SpecialOption& special : definition_->special_options) {
    if (std::ranges::any_of(special.long_codes, begins_rest)) return special.value;
  }
  return definition_->codec->read(*bytes);
}

std::optional<Value> Setting::requested_by(const protocol::Frame& request) const {
  for (const SpecialOption& special : definition_->special_options) {
    if (special.set && special.set->code == request.code && special.set->data == request.data)
      return special.value;
  }
  const auto& set = definition_->set;
  if (!set || set->code != request.code || !set->data.matches(request.data)) return std::nullopt;
  const auto bytes = set->data.extract_value(request.data);
  auto value = bytes ? definition_->codec->read(*bytes) : std::nullopt;
  if (!value || !definition_->codec->parse(*value)) return std::nullopt;
  // An option with a frame of its own is not set by the code with which it is reported.
  const SpecialOption* special = definition_->special_option(*value);
  return special && special->set ? std::nullopt : value;
}

void Setting::report(const Value& value, protocol::Bytes& data) const {
  const Pattern& pattern = definition_->report;
  if (data.size() < pattern.bytes.size()) data = pattern.bytes;
  rewrite_value(pattern, data, [&](protocol::Bytes& bytes) {
    if (definition_->in_code_list)
      bytes = protocol::to_bytes(std::span(data).subspan(pattern.value_at));
    definition_->codec->write_report(value, bytes);
  });
}

void Setting::report_other_code(protocol::Bytes& data) const {
  const SpecialOption* special = definition_->special_option(decode(data).value_or(Value()));
  if (special == nullptr || !special->other_code) return;
  const Pattern& pattern = definition_->report;
  if (special->long_codes.empty()) {
    rewrite_value(pattern, data, [&](protocol::Bytes& bytes) {
      definition_->integer.write(*special->other_code, bytes);
    });
    return;
  }
  data.resize(std::max(data.size(), pattern.bytes.size()));
  std::ranges::copy(special->long_codes.front(), std::span(data).subspan(pattern.value_at).begin());
}

void Setting::report_unknown(protocol::Bytes& data) const {
  const auto bytes = definition_->report.extract_value(data);
  if (bytes) std::fill_n(data.begin() + (bytes->data() - data.data()), bytes->size(), cannot_say);
}

}  // namespace panelfleet::profiles
