#include "schedule/rule_changes.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <span>

#include "core/json.hpp"
#include "core/value.hpp"
#include "schedule/wording.hpp"

namespace panelfleet::schedule {
namespace {

constexpr size_t max_items_named = 3;

Value list_in_words(const auto& items, const auto& in_words) {
  Value list;
  auto& values = *list.mutable_list_value();
  for (const auto& item : items) values.add_values()->set_string_value(in_words(item));
  return list;
}

void put_in_words(const v1::Schedule& schedule, Values& fields) {
  fields["windows"] = list_in_words(schedule.windows(), window_text);
  fields["exceptions"] = list_in_words(schedule.exceptions(), exception_text);
}

void put_in_words(const v1::Policy& policy, Values& fields) {
  fields["set"] = text_value(settings_text(policy.set()));
  fields["during"] = list_in_words(policy.during(), hours_text);
}

// As in JSON, but with words in place of each object.
Values fields_of(const auto& rule) {
  google::protobuf::Struct json;
  std::ignore = from_json(to_json(rule), json);
  Values fields = json.fields();
  fields["target"] = text_value(target_text(rule.target()));
  put_in_words(rule, fields);
  return fields;
}

Value field_of(const Values& fields, const std::string& name) {
  return fields.contains(name) ? fields.at(name) : Value();
}

// Such as `added A, B and 12 more`, of the items that `other` lacks.
void name_items(std::string_view verb, const Value& list, const Value& other,
                std::vector<std::string>& phrases) {
  std::set<std::string> known;
  for (const Value& item : other.list_value().values()) known.insert(to_text(item));
  std::vector<std::string> items;
  for (const Value& item : list.list_value().values()) {
    if (std::string text = to_text(item); !known.contains(text)) items.push_back(std::move(text));
  }
  if (items.empty()) return;
  const size_t named = std::min(items.size(), max_items_named);
  const std::string rest =
      named < items.size() ? fmt::format(" and {} more", items.size() - named) : "";
  phrases.push_back(
      fmt::format("{} {}{}", verb, fmt::join(std::span(items).first(named), ", "), rest));
}

std::string describe_change(const Value& before, const Value& after) {
  if (before.has_list_value() || after.has_list_value()) {
    std::vector<std::string> phrases;
    name_items("removed", before, after, phrases);
    name_items("added", after, before, phrases);
    return phrases.empty() ? "in another order" : fmt::format("{}", fmt::join(phrases, "; "));
  }
  // JSON leaves out a field that has its default.
  const auto text = [&](const Value& value) -> std::string {
    if (value.kind_case() != Value::KIND_NOT_SET) return to_text(value);
    if (before.has_bool_value() || after.has_bool_value()) return "false";
    return before.has_number_value() || after.has_number_value() ? "0" : "none";
  };
  return text(before) + " -> " + text(after);
}

template <class Rule>
std::vector<std::string> describe_fields(const Rule& before, const Rule& after) {
  const Values old_fields = fields_of(before);
  const Values new_fields = fields_of(after);
  std::vector<std::string> lines;
  for (int i = 0; i < Rule::descriptor()->field_count(); ++i) {
    const std::string& name = Rule::descriptor()->field(i)->name();
    const Value old_value = field_of(old_fields, name);
    const Value new_value = field_of(new_fields, name);
    if (!same(old_value, new_value))
      lines.push_back(name + ": " + describe_change(old_value, new_value));
  }
  return lines;
}

}  // namespace

std::vector<std::string> describe_changes(const v1::Schedule& before, const v1::Schedule& after) {
  return describe_fields(before, after);
}

std::vector<std::string> describe_changes(const v1::Policy& before, const v1::Policy& after) {
  return describe_fields(before, after);
}

}  // namespace panelfleet::schedule
