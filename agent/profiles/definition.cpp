#include "profiles/definition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "profiles/labels.hpp"

namespace panelfleet::profiles {
namespace {

using File = v1::ProfileFile;
using protocol::Frame;
using protocol::Notation;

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

std::unique_ptr<Codec> codec_for(const Declaration& declaration, const Definition& definition,
                                 const File& file) {
  const IntegerFormat integer = definition.integer;
  switch (declaration.type()) {
    case File::NUMBER:
      return number_codec(declaration, integer);
    case File::SWITCH:
      return definition.in_code_list ? code_list_codec(declaration)
                                     : switch_codec(declaration, integer);
    case File::CHOICE:
    case File::POWER:
      return choice_codec(declaration, integer);
    case File::ACTION:
      return action_codec();
    case File::TEXT:
      return declaration.dotted() ? dotted_codec() : text_codec();
    case File::MAC:
      return mac_codec();
    case File::IP_ADDRESS:
      return ip_address_codec();
    case File::TEMPERATURES:
      return temperatures_codec(declaration, integer);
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

Expected<> check_value_size(const Pattern& pattern, const Declaration& declaration) {
  const File::Type type = declaration.type();
  if (const auto size = fixed_size(type)) {
    if (pattern.value_size == *size && !pattern.digits && !pattern.open_ended) return {};
    if (*size == 0) return fail("an ACTION has no value; write its bytes out");
    return fail("a {} takes xx*{}", File::Type_Name(type), *size);
  }
  if (!pattern.has_value()) return fail("it has no xx or dd for the value");
  const bool may_be_open =
      declaration.set().empty() && (type == File::NUMBER || type == File::SWITCH);
  const bool any_size =
      type == File::TEXT || type == File::TEMPERATURES || (may_be_open && pattern.open_ended);
  if (!any_size && (pattern.open_ended || pattern.value_size > (pattern.digits ? 9 : 4))) {
    return fail("a number takes at most xx*4 or dd*9");
  }
  return {};
}

Expected<Frame> fixed_request(const Notation& notation, Frame::Kind kind, std::string_view text) {
  const auto request =
      RequestPattern::parse(notation, text, kind == Frame::Kind::get ? notation.get_data : "");
  if (!request) return std::unexpected(request.error());
  if (request->data.has_value() || request->data.shared) return fail("it takes only fixed bytes");
  return request->frame(kind);
}

Expected<> define_get(Definition& definition, const Declaration& declaration,
                      const Notation& notation) {
  const auto get = fixed_request(notation, Frame::Kind::get, declaration.get());
  if (!get) return fail("get: {}", get.error());
  definition.get = *get;
  if (!declaration.select().empty()) {
    const auto select = fixed_request(notation, Frame::Kind::set, declaration.select());
    if (!select) return fail("select: {}", select.error());
    definition.select = *select;
  }

  std::string text = declaration.report();
  if (text.empty()) text = notation.report(*get, declaration.type() == File::TEXT);
  auto report = Pattern::parse(text);
  if (!report) return fail("report: {}", report.error());
  const auto sized = check_value_size(*report, declaration);
  if (!sized) return fail("report: {}", sized.error());
  definition.in_code_list = report->open_ended && declaration.type() == File::SWITCH;
  definition.report = std::move(*report);
  return {};
}

Expected<> define_set(Definition& definition, const Declaration& declaration,
                      const Notation& notation) {
  auto set = RequestPattern::parse(notation, declaration.set(),
                                   declaration.type() == File::ACTION ? "" : notation.set_data);
  if (!set) return fail("set: {}", set.error());
  const auto sized = check_value_size(set->data, declaration);
  if (!sized) return fail("set: {}", sized.error());

  Pattern& data = set->data;
  data.shared |= declaration.has_bit();
  if (data.shared && !definition.get) return fail("set: it shares its frame, so it needs a get");
  if (data.shared && declaration.type() == File::POWER)
    return fail("set: power cannot share its frame");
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
  if (definition.report.open_ended) {
    return definition.integer.max_value(definition.in_code_list ? 1 : max_number_bytes);
  }
  size_t size = definition.get ? definition.report.value_size : definition.set->data.value_size;
  if (definition.set) size = std::min(size, definition.set->data.value_size);
  return definition.integer.max_value(size);
}

// For the fields that only some settings can have.
Expected<> check_fields(const Declaration& declaration) {
  const File::Type type = declaration.type();
  const bool temperatures = type == File::TEMPERATURES;
  const bool only_read = declaration.set().empty();
  if (declaration.raises() != v1::PanelState::ALERT_UNSPECIFIED && type != File::SWITCH) {
    return fail("only a SWITCH raises an alert");
  }
  const bool may_be_divided = only_read && (temperatures || type == File::NUMBER);
  if (declaration.divisor() > 0 && !may_be_divided) {
    return fail("a divisor is for TEMPERATURES, or a NUMBER without a set");
  }
  if ((declaration.is_signed() || declaration.sensor_bytes() > 0) && !temperatures) {
    return fail("is_signed and sensor_bytes are for TEMPERATURES");
  }
  if (declaration.sensor_bytes() > 2) return fail("sensor_bytes must be 1 or 2");
  if (declaration.dotted() && type != File::TEXT) return fail("only a TEXT is dotted");
  if (!File::Poll_IsValid(declaration.poll()) || !File::Stage_IsValid(declaration.stage())) {
    return fail("poll and stage take a name, such as HEALTH or MODE");
  }
  if (Duration(declaration.pause_ms()) > 30s) return fail("pause_ms must be at most 30000");
  return {};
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
  const int64_t max_value =
      type == File::NUMBER ? max_encodable(definition) / std::max(declaration.divisor(), 1U) : 255;
  if (declaration.min() + offset < 0 || declaration.max() + offset > max_value) {
    return fail("min and max, plus offset, must be from 0 to {} to fit the frame", max_value);
  }
  return {};
}

// The bytes of a code that is too long for the value, if the report has room for them.
std::optional<protocol::Bytes> long_code(const Definition& definition, uint32_t code) {
  const Pattern& report = definition.report;
  if (code <= max_encodable(definition) || report.digits || definition.integer.bit) return {};
  protocol::Bytes bytes;
  for (; code > 0; code >>= 8) bytes.insert(bytes.begin(), static_cast<uint8_t>(code));
  if (report.value_at + bytes.size() > report.bytes.size()) return {};
  return bytes;
}

Expected<> define_option(Definition& definition, const File::Option& option,
                         const Notation& notation) {
  if (!is_snake_case(option.name())) return fail("the name is not in snake_case");
  if (!option.has_code() && (option.set().empty() || !option.write_only())) {
    return fail("it needs a code, or else `set` and `write_only`");
  }
  uint32_t highest = std::max(option.code(), option.serial_code());
  std::vector<protocol::Bytes> long_codes;
  for (const uint32_t code : option.also()) {
    if (auto bytes = long_code(definition, code)) {
      long_codes.push_back(std::move(*bytes));
    } else {
      highest = std::max(highest, code);
    }
  }
  if (highest > max_encodable(definition)) {
    return fail("its code is above {}, which is all that fits the frame",
                max_encodable(definition));
  }
  SpecialOption special{
      .value = definition.codec->parse(text_value(option.name())).value_or(Value()),
      .write_only = option.write_only(),
      .long_codes = std::move(long_codes)};
  if (option.has_serial_code()) special.serial_code = option.serial_code();
  if (!option.set().empty()) {
    const auto set = fixed_request(notation, Frame::Kind::set, option.set());
    if (!set) return fail("set: {}", set.error());
    special.set = *set;
  }
  if (!option.also().empty() && !definition.in_code_list) special.other_code = option.also(0);
  if (special.set || special.serial_code || special.write_only || special.other_code)
    definition.special_options.push_back(std::move(special));
  return {};
}

Expected<> check_switch_options(const Definition& definition, const Declaration& declaration,
                                const std::set<std::string>& names) {
  const size_t known = names.count("on") + names.count("off");
  const bool sound =
      known == names.size() && std::ranges::all_of(declaration.option(), &File::Option::has_code);
  if (definition.in_code_list && (!sound || known != 1)) {
    return fail("a SWITCH with the report xx* needs one option, on or off, with a code");
  }
  if (!definition.in_code_list && (!sound || known == 1)) {
    return fail("the options of a SWITCH are on and off, each with a code");
  }
  if (known > 0 && declaration.inverted()) return fail("give options or `inverted`, not both");
  return {};
}

Expected<> define_options(Definition& definition, const Declaration& declaration,
                          const Notation& notation) {
  const bool is_switch = declaration.type() == File::SWITCH;
  if (!is_switch && is_choice(declaration) == declaration.option().empty()) {
    return fail("a CHOICE needs an option, and other types but SWITCH take none");
  }
  std::set<std::string> names;
  std::set<uint32_t> codes;
  for (const auto& option : declaration.option()) {
    auto defined = define_option(definition, option, notation);
    if (!names.insert(option.name()).second) defined = fail("it is listed twice");
    for (const uint32_t code : codes_of(option)) {
      if (!codes.insert(code).second) defined = fail("another option has its code");
    }
    if (!defined) return fail("option {}: {}", quote(option.name()), defined.error());
  }
  if (is_switch) return check_switch_options(definition, declaration, names);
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
  for (const SpecialOption& special : special_options) {
    if (same(special.value, value)) return &special;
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
      .safe_to_probe = !declaration.unsafe_to_probe() && declaration.select().empty(),
      .raises = declaration.raises(),
      .pause = Duration(declaration.pause_ms()),
      .no_reading = {declaration.no_reading().begin(), declaration.no_reading().end()}};
  const Notation& notation = framing_of(file)->notation;

  Expected<> done = check_fields(declaration);
  if (done && !declaration.get().empty()) done = define_get(definition, declaration, notation);
  if (done && !declaration.set().empty()) done = define_set(definition, declaration, notation);
  if (!done) return std::unexpected(done.error());

  definition.integer.digits =
      definition.get ? definition.report.digits : definition.set->data.digits;
  if (declaration.has_bit()) definition.integer.bit = declaration.bit();
  definition.codec = codec_for(declaration, definition, file);

  done = check_range(definition, declaration);
  if (done) done = define_options(definition, declaration, notation);
  if (!done) return std::unexpected(done.error());
  describe(definition, declaration, file);
  return definition;
}

const protocol::Framing* framing_of(const File& file) {
  return protocol::find_framing(fold(file.framing()));
}

const Declaration* find_declaration(const File& file, std::string_view name) {
  const auto found = std::ranges::find(file.setting(), name, &Declaration::name);
  return found == file.setting().end() ? nullptr : &*found;
}

}  // namespace panelfleet::profiles
