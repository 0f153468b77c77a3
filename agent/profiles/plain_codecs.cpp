// Numbers, switches, choices and actions.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "core/text.hpp"
#include "profiles/codec.hpp"
#include "profiles/input.hpp"

namespace panelfleet::profiles {

std::optional<int64_t> IntegerFormat::read(protocol::ByteView bytes) const {
  int64_t number = 0;
  if (!digits) {
    for (const uint8_t byte : bytes) number = number * 256 + byte;
    return bit ? (number >> *bit) & 1 : number;
  }
  std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (text.starts_with('+')) text.remove_prefix(1);
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  const bool plausible = error == std::errc() && end == text.end() && text.size() <= 9;
  return plausible ? std::optional(number) : std::nullopt;
}

void IntegerFormat::write(int64_t number, protocol::Bytes& bytes) const {
  if (bit) {
    const int64_t others = IntegerFormat{}.read(bytes).value_or(0) & ~(int64_t{1} << *bit);
    number = others | (number << *bit);
  }
  const int base = digits ? 10 : 256;
  for (size_t i = bytes.size(); i > 0; --i, number /= base) {
    bytes[i - 1] = static_cast<uint8_t>(number % base + (digits ? '0' : 0));
  }
}

int64_t IntegerFormat::max_value(size_t size) const {
  int64_t limit = 1;
  for (size_t i = 0; i < size; ++i) limit *= digits ? 10 : 256;
  return bit ? 1 : limit - 1;
}

namespace {

class NumberCodec final : public Codec {
 public:
  NumberCodec(const Declaration& declaration, IntegerFormat integer)
      : min_(declaration.min()),
        max_(declaration.max()),
        offset_(declaration.offset()),
        integer_(integer) {}

  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::NUMBER);
    description.set_min(min_);
    description.set_max(max_);
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    const auto number = integer_.read(bytes);
    if (!number || (*number - offset_ > max_ && says_nothing(bytes))) return std::nullopt;
    return number_value(static_cast<double>(*number - offset_));
  }

  Expected<Value> parse(const Value& input) const override {
    const auto number = parse_number_or_share(input, min_, max_);
    if (!number) return std::unexpected(number.error());
    return number_value(*number);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    integer_.write(static_cast<int64_t>(value.number_value()) + offset_, bytes);
  }

 private:
  int min_;
  int max_;
  int offset_;
  IntegerFormat integer_;
};

class SwitchCodec final : public Codec {
 public:
  SwitchCodec(bool inverted, IntegerFormat integer) : inverted_(inverted), integer_(integer) {}

  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::SWITCH);
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    const auto code = integer_.read(bytes);
    if (!code) return std::nullopt;
    if (*code != 0 && *code != 1) return text_value(fmt::format("unknown_{}", *code));
    return switch_value((*code == 1) != inverted_);
  }

  Expected<Value> parse(const Value& input) const override {
    const auto on = parse_switch(input);
    if (!on) return std::unexpected(on.error());
    return switch_value(*on);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    integer_.write(value.bool_value() == inverted_ ? 0 : 1, bytes);
  }

 private:
  bool inverted_;
  IntegerFormat integer_;
};

class ChoiceCodec final : public Codec {
 public:
  ChoiceCodec(const Declaration& declaration, IntegerFormat integer) : integer_(integer) {
    for (const auto& option : declaration.option()) {
      names_.push_back(option.name());
      Choice& choice = choices_.emplace_back(Choice{.text = option.name()});
      if (option.has_code()) choice.code = option.code();
      // Power is spelled as in PanelState.Power.
      if (declaration.type() != v1::ProfileFile::POWER) continue;
      for (char& letter : choice.text) letter = static_cast<char>(std::toupper(letter));
    }
  }

  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::CHOICE);
    description.mutable_options()->Assign(names_.begin(), names_.end());
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    const auto code = integer_.read(bytes);
    if (!code) return std::nullopt;
    const auto choice = std::ranges::find(choices_, code, &Choice::code);
    if (choice == choices_.end()) return text_value(fmt::format("unknown_{}", *code));
    return text_value(choice->text);
  }

  Expected<Value> parse(const Value& input) const override {
    auto name = std::ranges::find(names_, to_option_name(input));
    if (const auto on = parse_switch(input); on && name == names_.end()) {
      name = std::ranges::find(names_, *on ? "on" : "off");
    }
    if (name == names_.end()) {
      return fail("{} is not one of {}", quote_input(input), fmt::join(names_, ", "));
    }
    return text_value(choices_[name - names_.begin()].text);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    const auto choice = std::ranges::find(choices_, value.string_value(), &Choice::text);
    if (choice != choices_.end() && choice->code) integer_.write(*choice->code, bytes);
  }

 private:
  struct Choice {
    std::string text;
    std::optional<int64_t> code;
  };

  std::vector<std::string> names_;
  std::vector<Choice> choices_;
  IntegerFormat integer_;
};

class ActionCodec final : public Codec {
 public:
  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::ACTION);
  }

  std::optional<Value> read(protocol::ByteView) const override { return switch_value(true); }

  Expected<Value> parse(const Value& input) const override {
    if (parse_switch(input).value_or(false)) return switch_value(true);
    return fail("{} does nothing; set an action to true", quote_input(input));
  }

  void write(const Value&, protocol::Bytes&) const override {}
};

}  // namespace

std::unique_ptr<Codec> number_codec(const Declaration& declaration, IntegerFormat integer) {
  return std::make_unique<NumberCodec>(declaration, integer);
}

std::unique_ptr<Codec> switch_codec(const Declaration& declaration, IntegerFormat integer) {
  return std::make_unique<SwitchCodec>(declaration.inverted(), integer);
}

std::unique_ptr<Codec> choice_codec(const Declaration& declaration, IntegerFormat integer) {
  return std::make_unique<ChoiceCodec>(declaration, integer);
}

std::unique_ptr<Codec> action_codec() { return std::make_unique<ActionCodec>(); }

}  // namespace panelfleet::profiles
