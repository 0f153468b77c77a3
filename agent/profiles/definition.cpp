#include "profiles/definition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "profiles/labels.hpp"

namespace panelfleet::profiles {
namespace {

using File = v1::ProfileFile;

bool is_snake_case(const std::string& name) { return is_name(name) && !name.contains('-'); }

bool is_choice(const Declaration& declaration) {
  return declaration.type() == File::CHOICE || declaration.type() == File::POWER;
}

// The size of the types that have only one.
std::optional<size_t> fixed_size(File::Type type) {
  switch (type) {
    case File::ACTION:
      return 0;
    case File::HOT_KEY:
    case File::HOT_KEYS:
      return 2;
    case File::VOLUME_LIMITS:
      return 3;
    case File::IP_ADDRESS:
      return 4;
    case File::MAC:
      return 6;
    case File::TIMER:
      return 7;
    default:
      return std::nullopt;
  }
}

std::unique_ptr<Codec> codec_for(const Declaration& declaration, IntegerFormat integer,
                                 const File& file) {
  switch (declaration.type()) {
    case File::NUMBER:
      return number_codec(declaration, integer);
    case File::SWITCH:
      return switch_codec(declaration, integer);
    case File::CHOICE:
    case File::POWER:
      return choice_codec(declaration, integer);
    case File::ACTION:
      return action_codec();
    case File::TEXT:
      return text_codec();
    case File::MAC:
      return mac_codec();
    case File::IP_ADDRESS:
      return ip_address_codec();
    case File::TEMPERATURES:
      return temperatures_codec(integer);
    case File::TIMER:
      return timer_codec(declaration, find_declaration(file, "source"));
    case File::VOLUME_LIMITS:
      return volume_limits_codec(declaration);
    case File::HOT_KEY:
      return hot_key_codec(declaration);
    case File::HOT_KEYS:
      return hot_keys_codec();
    default:
      return nullptr;
  }
}

Expected<> check_value_size(const Pattern& pattern, File::Type type) {
  if (const auto size = fixed_size(type)) {
    if (pattern.value_size == *size && !pattern.digits && !pattern.open_ended) return {};
    if (*size == 0) return fail("an ACTION has no value; write its bytes out");
    return fail("a {} takes xx*{}", File::Type_Name(type), *size);
  }
  if (!pattern.has_value()) return fail("it has no xx or dd for the value");
  const bool any_size = type == File::TEXT || type == File::TEMPERATURES;
  if (!any_size && (pattern.open_ended || pattern.value_size > (pattern.digits ? 9 : 4))) {
    return fail("a number takes at most xx*4 or dd*9");
  }
  return {};
}

Expected<> define_get(Definition& definition, const Declaration& declaration, bool benq) {
  const auto get = RequestPattern::parse(declaration.get(), benq ? "30*3" : "");
  if (!get) return fail("get: {}", get.error());
  if (get->data.has_value() || get->data.shared) return fail("get: it takes only fixed bytes");
  definition.get = get->frame(protocol::Frame::Kind::get);

  std::string text = declaration.report();
  if (text.empty() && benq) text = fmt::format("dd*{}", get->data.bytes.size());
  if (text.empty()) text = declaration.type() == File::TEXT ? "xx*" : "xx";
  auto report = Pattern::parse(text);
  if (!report) return fail("report: {}", report.error());
  const auto sized = check_value_size(*report, declaration.type());
  if (!sized) return fail("report: {}", sized.error());
  definition.report = std::move(*report);
  return {};
}

Expected<> define_set(Definition& definition, const Declaration& declaration, bool benq) {
  const std::string_view value = benq ? "dd*3" : "xx";
  auto set =
      RequestPattern::parse(declaration.set(), declaration.type() == File::ACTION ? "" : value);
  if (!set) return fail("set: {}", set.error());
  const auto sized = check_value_size(set->data, declaration.type());
  if (!sized) return fail("set: {}", sized.error());

  Pattern& data = set->data;
  data.shared |= declaration.has_bit();
  if (data.shared && !definition.get) return fail("set: it shares its frame, so it needs a get");
  if (data.shared && data.value_at != definition.report.value_at) {
    return fail("set: it shares its frame, so `report` must have the value in the same place");
  }
  if (definition.get && data.digits != definition.report.digits) {
    return fail("set and report must both use xx, or both dd");
  }
  definition.set = std::move(*set);
  return {};
}

// The greatest number that both of the setting's frames can hold.
int64_t max_encodable(const Definition& definition) {
  size_t size = definition.get ? definition.report.value_size : definition.set->data.value_size;
  if (definition.set) size = std::min(size, definition.set->data.value_size);
  return definition.integer.max_value(size);
}

Expected<> check_range(const Definition& definition, const Declaration& declaration) {
  const File::Type type = declaration.type();
  if (declaration.bit() > 7) return fail("bit must be from 0 to 7");
  if (type == File::TIMER || type == File::HOT_KEY) {
    if (declaration.number() < 1 || declaration.number() > 15)
      return fail("number must be 1 to 15");
  }
  if (type != File::NUMBER && type != File::VOLUME_LIMITS) return {};
  if (declaration.min() >= declaration.max()) return fail("it needs a max above its min");
  const int64_t offset = declaration.offset();
  const int64_t max_value = type == File::NUMBER ? max_encodable(definition) : 255;
  if (declaration.min() + offset < 0 || declaration.max() + offset > max_value) {
    return fail("min and max, plus offset, must be from 0 to {} to fit the frame", max_value);
  }
  return {};
}

Expected<> define_option(Definition& definition, const File::Option& option) {
  if (!is_snake_case(option.name())) return fail("the name is not in snake_case");
  if (!option.has_code() && (option.set().empty() || !option.write_only())) {
    return fail("it needs a code, or else `set` and `write_only`");
  }
  if (std::max(option.code(), option.serial_code()) > max_encodable(definition)) {
    return fail("its code is above {}, which is all that fits the frame",
                max_encodable(definition));
  }
  SpecialOption odd{.value = definition.codec->parse(text_value(option.name())).value_or(Value()),
                    .write_only = option.write_only()};
  if (option.has_serial_code()) odd.serial_code = option.serial_code();
  if (!option.set().empty()) {
    const auto set = RequestPattern::parse(option.set(), "");
    if (!set) return fail("set: {}", set.error());
    if (set->data.has_value() || set->data.shared) return fail("set: it takes only fixed bytes");
    odd.set = set->frame(protocol::Frame::Kind::set);
  }
  if (odd.set || odd.serial_code || odd.write_only)
    definition.special_options.push_back(std::move(odd));
  return {};
}

Expected<> define_options(Definition& definition, const Declaration& declaration) {
  if (is_choice(declaration) == declaration.option().empty()) {
    return fail("a CHOICE needs an option, and other types take none");
  }
  std::set<std::string> names;
  std::set<uint32_t> codes;
  for (const auto& option : declaration.option()) {
    auto defined = define_option(definition, option);
    if (!names.insert(option.name()).second) defined = fail("it is listed twice");
    if (option.has_code() && !codes.insert(option.code()).second) {
      defined = fail("another option has its code");
    }
    if (!defined) return fail("option {}: {}", quote(option.name()), defined.error());
  }
  if (declaration.type() == File::POWER) {
    names.erase("standby");
    if (names != std::set<std::string>{"off", "on"}) {
      return fail("its options must be on, off and perhaps standby");
    }
  }
  return {};
}

void describe(Definition& definition, const Declaration& declaration, const File& file) {
  v1::Profile::Setting& description = definition.description;
  description.set_name(declaration.name());
  description.set_readable(definition.get.has_value());
  description.set_writable(definition.set.has_value());
  description.set_description(declaration.description());
  description.set_unit(declaration.unit());
  description.set_needs_force(declaration.needs_force());
  description.set_optional(declaration.optional());
  description.set_group(declaration.group().empty() ? "other" : declaration.group());
  description.set_on_demand(declaration.poll() == File::ON_DEMAND);
  definition.codec->describe(description);
  description.set_label(declaration.label().empty() ? make_label(declaration.name(), file)
                                                    : declaration.label());
  for (const std::string& option : description.options()) {
    description.add_option_labels(make_label(option, file));
  }
}

}  // namespace

const SpecialOption* Definition::special_option(const Value& value) const {
  for (const SpecialOption& odd : special_options) {
    if (same(odd.value, value)) return &odd;
  }
  return nullptr;
}

Expected<Definition> define(const Declaration& declaration, const File& file) {
  if (!is_snake_case(declaration.name())) return fail("it needs a name in snake_case");
  if (declaration.get().empty() && declaration.set().empty())
    return fail("it needs a get or a set");
  if (declaration.type() == File::TYPE_UNSPECIFIED || !File::Type_IsValid(declaration.type())) {
    return fail("no built-in profile has this name, so it needs a type, such as NUMBER");
  }
  Definition definition{
      .poll = declaration.poll(),
      .stage = declaration.stage(),
      .repeatable = !declaration.unrepeatable() && declaration.type() != File::ACTION,
      .safe_to_probe = !declaration.unsafe_to_probe()};
  const bool benq = file.framing() == File::BENQ;

  Expected<> done;
  if (!declaration.get().empty()) done = define_get(definition, declaration, benq);
  if (done && !declaration.set().empty()) done = define_set(definition, declaration, benq);
  if (!done) return std::unexpected(done.error());

  definition.integer.digits =
      definition.get ? definition.report.digits : definition.set->data.digits;
  if (declaration.has_bit()) definition.integer.bit = declaration.bit();
  definition.codec = codec_for(declaration, definition.integer, file);

  done = check_range(definition, declaration);
  if (done) done = define_options(definition, declaration);
  if (!done) return std::unexpected(done.error());
  describe(definition, declaration, file);
  return definition;
}

const Declaration* find_declaration(const File& file, std::string_view name) {
  const auto found = std::ranges::find(file.setting(), name, &Declaration::name);
  return found == file.setting().end() ? nullptr : &*found;
}

}  // namespace panelfleet::profiles
