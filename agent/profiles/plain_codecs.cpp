// Numbers, switches, choices and actions.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/integer.hpp"
#include "core/text.hpp"
#include "profiles/codec.hpp"
#include "profiles/input.hpp"

namespace panelfleet::profiles {

std::optional<int64_t> IntegerFormat::read(protocol::ByteView bytes) const {
  if (!digits) {
    if (bytes.size() > max_number_bytes) return std::nullopt;
    int64_t number = 0;
    for (const uint8_t byte : bytes) number = number * 256 + byte;
    return bit ? (number >> *bit) & 1 : number;
  }
  std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (text.starts_with('+')) text.remove_prefix(1);
  return text.size() <= 9 ? parse_integer<int64_t>(text) : std::nullopt;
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

void BooleanCodec::describe(v1::Profile::Setting& description) const {
  description.set_type(v1::Profile::Setting::SWITCH);
}

Expected<Value> BooleanCodec::parse(const Value& input) const {
  const auto on = parse_switch(input);
  if (!on) return std::unexpected(on.error());
  return switch_value(*on);
}

std::vector<uint32_t> codes_of(const v1::ProfileFile::Option& option) {
  std::vector<uint32_t> codes(option.also().begin(), option.also().end());
  if (option.has_code()) codes.insert(codes.begin(), option.code());
  return codes;
}

namespace {

bool is_among(const std::vector<uint32_t>& codes, int64_t code) {
  return std::ranges::find(codes, code) != codes.end();
}

class NumberCodec final : public Codec {
 public:
  NumberCodec(const Declaration& declaration, IntegerFormat integer)
      : min_(declaration.min()),
        max_(declaration.max()),
        offset_(declaration.offset()),
        divisor_(std::max(declaration.divisor(), 1U)),
        integer_(integer) {}

  void describe(v1::Profile::Setting& description) const override {
    description.set_type(v1::Profile::Setting::NUMBER);
    description.set_min(min_);
    description.set_max(max_);
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    const auto number = integer_.read(bytes);
    if (!number) return std::nullopt;
    const int64_t shown = *number / divisor_ - offset_;
    if (shown > max_ && says_nothing(bytes)) return std::nullopt;
    return number_value(static_cast<double>(shown));
  }

  Expected<Value> parse(const Value& input) const override {
    const auto number = parse_number_or_share(input, min_, max_);
    if (!number) return std::unexpected(number.error());
    return number_value(*number);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    const int64_t number = (static_cast<int64_t>(value.number_value()) + offset_) * divisor_;
    // A number of open width gets the bytes that the end of its range needs.
    if (bytes.empty()) {
      for (int64_t rest = (int64_t{max_} + offset_) * divisor_; rest > 0; rest /= 256)
        bytes.push_back(0);
    }
    integer_.write(number, bytes);
  }

 private:
  int min_;
  int max_;
  int offset_;
  int64_t divisor_;
  IntegerFormat integer_;
};

class SwitchCodec final : public BooleanCodec {
 public:
  SwitchCodec(const Declaration& declaration, IntegerFormat integer) : integer_(integer) {
    if (declaration.inverted()) std::swap(on_, off_);
    for (const auto& option : declaration.option()) {
      (option.name() == "on" ? on_ : off_) = codes_of(option);
    }
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    const auto code = integer_.read(bytes);
    if (!code) return std::nullopt;
    const bool on = is_among(on_, *code);
    return on || is_among(off_, *code) ? switch_value(on)
                                       : text_value(fmt::format("unknown_{}", *code));
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    integer_.write((value.bool_value() ? on_ : off_).front(), bytes);
  }

 private:
  std::vector<uint32_t> on_{1};
  std::vector<uint32_t> off_{0};
  IntegerFormat integer_;
};

// Whether a list, such as of faults, holds any of some codes. An empty list is a lone zero.
class CodeListCodec final : public BooleanCodec {
 public:
  explicit CodeListCodec(const Declaration& declaration) {
    for (const auto& option : declaration.option()) {
      codes_ = codes_of(option);
      when_listed_ = option.name() == "on";
    }
  }

  std::optional<Value> read(protocol::ByteView bytes) const override {
    const auto is_own = [this](uint8_t code) { return is_among(codes_, code); };
    return switch_value(std::ranges::any_of(bytes, is_own) == when_listed_);
  }

  void write(const Value& value, protocol::Bytes& bytes) const override {
    std::erase_if(bytes, [this](uint8_t code) { return code == 0 || is_among(codes_, code); });
    if (value.bool_value() == when_listed_) bytes.push_back(static_cast<uint8_t>(codes_.front()));
    if (bytes.empty()) bytes.push_back(0);
  }

 private:
  std::vector<uint32_t> codes_;
  bool when_listed_ = true;
};

class ChoiceCodec final : public Codec {
 public:
  ChoiceCodec(const Declaration& declaration, IntegerFormat integer) : integer_(integer) {
    for (const auto& option : declaration.option()) {
      names_.push_back(option.name());
      Choice& choice =
          choices_.emplace_back(Choice{.text = option.name(), .codes = codes_of(option)});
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
    const auto choice = std::ranges::find_if(
        choices_, [&](const Choice& each) { return is_among(each.codes, *code); });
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
    if (choice != choices_.end() && !choice->codes.empty())
      integer_.write(choice->codes.front(), bytes);
  }

 private:
  struct Choice {
    std::string text;
    std::vector<uint32_t> codes;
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
  return std::make_unique<SwitchCodec>(declaration, integer);
}

std::unique_ptr<Codec> code_list_codec(const Declaration& declaration) {
  return std::make_unique<CodeListCodec>(declaration);
}

std::unique_ptr<Codec> choice_codec(const Declaration& declaration, IntegerFormat integer) {
  return std::make_unique<ChoiceCodec>(declaration, integer);
}

std::unique_ptr<Codec> action_codec() { return std::make_unique<ActionCodec>(); }

}  // namespace panelfleet::profiles
