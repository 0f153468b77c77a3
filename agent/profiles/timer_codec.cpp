// BenQ's on/off timers: flags and number, days, on hour and minute, off hour and minute, source.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/text.hpp"
#include "profiles/codec.hpp"
#include "profiles/input.hpp"

namespace panelfleet::profiles {
namespace {

constexpr unsigned timer_number_mask = 0x0F;
constexpr unsigned timer_enabled = 0x40;
constexpr unsigned every_day = 0x80;
constexpr unsigned all_seven_days = 0x7F;
constexpr size_t days_at = 1;
constexpr size_t source_at = 6;
constexpr uint8_t last_source = 0xFF;
constexpr uint8_t no_time = 0xFF;

struct TimerEdge {
  const char* field;
  unsigned flag;
  size_t hour_at;
};
constexpr std::array edges{TimerEdge{.field = "on_at", .flag = 0x20, .hour_at = 2},
                           TimerEdge{.field = "off_at", .flag = 0x10, .hour_at = 4}};

constexpr std::array<std::string_view, 7> week{"monday", "tuesday",  "wednesday", "thursday",
                                               "friday", "saturday", "sunday"};

// The panel's week starts on Sunday.
unsigned day_bit(size_t day) { return 1U << ((day + 1) % week.size()); }

Value days_value(unsigned mask) {
  Value days;
  auto& list = *days.mutable_list_value();
  for (size_t day = 0; day < week.size(); ++day) {
    if (mask & (day_bit(day) | every_day))
      *list.add_values() = text_value(week.at(day).substr(0, 3));
  }
  return days;
}

Expected<uint8_t> parse_days(const Value& input) {
  const auto items = parse_list(input);
  if (!items) return std::unexpected(items.error());
  unsigned mask = 0;
  for (const Value& item : *items) {
    const std::string name = to_option_name(item);
    const auto* day = std::ranges::find_if(
        week, [&](std::string_view full) { return name == full || name == full.substr(0, 3); });
    if (day == week.end()) return fail("{} is not a day; use mon to sun", quote_input(item));
    mask |= day_bit(day - week.begin());
  }
  const bool daily = mask == 0 || mask == all_seven_days;
  return static_cast<uint8_t>(daily ? every_day | all_seven_days : mask);
}

Expected<std::array<uint8_t, 2>> parse_hour_and_minute(const Value& input) {
  const std::string_view text = trim(input.string_value());
  const size_t colon = text.find(':');
  if (colon != std::string_view::npos && text.size() == colon + 3) {
    const auto hour = parse_whole_number(text_value(text.substr(0, colon)), 0, 23);
    const auto minute = parse_whole_number(text_value(text.substr(colon + 1)), 0, 59);
    if (hour && minute)
      return std::array{static_cast<uint8_t>(*hour), static_cast<uint8_t>(*minute)};
  }
  return fail("{} is not a time from 00:00 to 23:59", quote_input(input));
}

class TimerCodec final : public Codec {
 public:
  TimerCodec(uint32_t number, const Declaration& source) : number_(static_cast<uint8_t>(number)) {
    for (const auto& option : source.option()) {
      if (!option.write_only()) sources_[option.name()] = static_cast<uint8_t>(option.code());
    }
    sources_["last"] = last_source;
  }

  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::RECORD);
    description.mutable_fields()->Assign(fields_.begin(), fields_.end());
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    if ((bytes[0] & timer_number_mask) != number_) return std::nullopt;
    Values timer;
    for (const TimerEdge& edge : edges) {
      const ByteView time = bytes.subspan(edge.hour_at, 2);
      const bool set = (bytes[0] & edge.flag) && time[0] != no_time && time[1] != no_time;
      if (set && (bytes[0] & timer_enabled)) {
        timer[edge.field] = text_value(fmt::format("{:02}:{:02}", time[0], time[1]));
      }
    }
    const bool enabled = !timer.empty();
    timer["enabled"] = switch_value(enabled);
    if (enabled) timer["days"] = days_value(bytes[days_at]);
    if (enabled && bytes[source_at] != last_source) {
      timer["source"] = text_value(source_name(bytes[source_at]));
    }
    return record_value(timer);
  }

  Expected<Value> parse(const Value& input) const override {
    const auto bytes = pack(input);
    if (!bytes) return std::unexpected(bytes.error());
    return *read(*bytes);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    bytes = pack(value).value_or(cleared());
  }

 private:
  using ByteView = protocol::ByteView;

  protocol::Bytes cleared() const { return {number_, 0, 0, 0, 0, 0, last_source}; }

  std::string source_name(uint8_t code) const {
    for (const auto& [name, known] : sources_) {
      if (known == code) return name;
    }
    return fmt::format("unknown_{}", code);
  }

  Expected<uint8_t> source_in(const Value& input) const {
    const auto source = sources_.find(to_option_name(input));
    if (source != sources_.end()) return source->second;
    std::vector<std::string> names;
    names.reserve(sources_.size());
    for (const auto& entry : sources_) names.push_back(entry.first);
    return fail("{} is not one of {}", quote_input(input), fmt::join(names, ", "));
  }

  Expected<protocol::Bytes> pack(const Value& input) const {
    auto timer = parse_record(input, fields_);
    if (!timer) return std::unexpected(timer.error());
    timer->insert({{"enabled", switch_value(true)},
                   {"days", days_value(every_day)},
                   {"source", text_value("last")}});
    const auto enabled = parse_switch(timer->at("enabled"));
    if (!enabled) return fail("enabled: {}", enabled.error());
    const auto days = parse_days(timer->at("days"));
    if (!days) return fail("days: {}", days.error());
    const auto source = source_in(timer->at("source"));
    if (!source) return fail("source: {}", source.error());

    protocol::Bytes bytes = cleared();
    for (const TimerEdge& edge : edges) {
      if (!timer->contains(edge.field)) continue;
      const auto time = parse_hour_and_minute(timer->at(edge.field));
      if (!time) return fail("{}: {}", edge.field, time.error());
      bytes[0] = static_cast<uint8_t>(bytes[0] | timer_enabled | edge.flag);
      bytes[edge.hour_at] = time->front();
      bytes[edge.hour_at + 1] = time->back();
    }
    if (!*enabled) return cleared();
    if (bytes == cleared()) return fail("an enabled timer needs on_at, off_at or both");
    bytes[days_at] = *days;
    bytes[source_at] = *source;
    return bytes;
  }

  uint8_t number_;
  std::map<std::string, uint8_t> sources_;
  std::vector<std::string> fields_{"enabled", "days", "on_at", "off_at", "source"};
};

}  // namespace

std::unique_ptr<Codec> timer_codec(const Declaration& declaration, const Declaration* source) {
  return std::make_unique<TimerCodec>(declaration.number(),
                                      source ? *source : Declaration::default_instance());
}

}  // namespace panelfleet::profiles
