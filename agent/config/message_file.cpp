#include "config/message_file.hpp"

#include <google/protobuf/util/time_util.h>

#include <charconv>
#include <cmath>
#include <map>

#include "config/problems.hpp"
#include "config/spelling.hpp"
#include "config/yaml.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "core/value.hpp"
#include "panelfleet/v1/target.pb.h"

namespace panelfleet::config {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// As JSON would type it. `on` and `off` stay text, which power and switches both take.
Value to_value(const YamlNode& node) {
  Value value;
  for (const YamlNode& child : node.children) {
    if (node.kind == YamlNode::Kind::list) {
      *value.mutable_list_value()->add_values() = to_value(child);
    } else {
      (*value.mutable_struct_value()->mutable_fields())[child.key] = to_value(child);
    }
  }
  if (node.kind != YamlNode::Kind::scalar) return value;

  const std::string word = fold(node.text);
  if (!node.quoted && (word == "true" || word == "false")) return switch_value(word == "true");
  double number = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  const bool is_number = error == std::errc() && *end == '\0' && std::isfinite(number);
  return is_number && !node.quoted ? number_value(number) : text_value(trim(node.text));
}

const FieldDescriptor* find_field(const Message& message, std::string_view key) {
  const auto* type = message.GetDescriptor();
  for (int i = 0; i < type->field_count(); ++i) {
    const FieldDescriptor* field = type->field(i);
    if (fold(key) == field->name() || key == field->json_name()) return field;
  }
  return nullptr;
}

std::vector<std::string> field_names(const Message& message) {
  const auto* type = message.GetDescriptor();
  std::vector<std::string> names(type->field_count());
  for (int i = 0; i < type->field_count(); ++i) names[i] = type->field(i)->name();
  return names;
}

// Fills a message by reflection, and notes the line of each field under its path, such as
// `windows[0].on_at`.
class MessageParser {
 public:
  explicit MessageParser(Problems& problems) : problems_(problems) {}

  void read_keys(const YamlNode& map, Message& message, const std::string& prefix) {
    for (const YamlNode& node : map.children) {
      const FieldDescriptor* field = find_field(message, node.key);
      if (field == nullptr) {
        problems_.add(node.line, fmt::format("unknown key {}; {}", quote(prefix + node.key),
                                             suggest(node.key, field_names(message))));
      } else if (const std::string path = prefix + field->name(); lines_.contains(path)) {
        problems_.add(node.line, path + ": given twice; keep one");
      } else {
        lines_[path] = node.line;
        if (node.kind == YamlNode::Kind::empty) continue;
        report(node, path, read_field(node, message, *field, path));
      }
    }
  }

  // The line of the field at `path`, or of the nearest one around it that the file has.
  int line_of(std::string path) const {
    while (!lines_.contains(path)) {
      const size_t parent = path.find_last_of(".[");
      if (parent == std::string::npos) return 0;
      path.resize(parent);
    }
    return lines_.at(path);
  }

 private:
  void report(const YamlNode& node, const std::string& path, const Expected<>& outcome) {
    if (!outcome) problems_.add(node.line, fmt::format("{}: {}", path, outcome.error()));
  }

  Expected<> read_field(const YamlNode& node, Message& message, const FieldDescriptor& field,
                        const std::string& path) {
    if (field.is_map()) return read_settings(node, message, field);
    if (field.is_repeated()) return read_list(node, message, field, path);
    if (field.message_type() == nullptr) return read_scalar(node, message, field);
    return read_message(node, *message.GetReflection()->MutableMessage(&message, &field), path);
  }

  static Expected<> read_settings(const YamlNode& node, Message& message,
                                  const FieldDescriptor& field) {
    if (node.kind != YamlNode::Kind::map)
      return fail("this takes settings, as in {{source: hdmi1}}");
    for (const YamlNode& setting : node.children) {
      Message& entry = *message.GetReflection()->AddMessage(&message, &field);
      const auto& type = *entry.GetDescriptor();
      entry.GetReflection()->SetString(&entry, type.map_key(), setting.key);
      entry.GetReflection()->MutableMessage(&entry, type.map_value())->CopyFrom(to_value(setting));
    }
    return {};
  }

  Expected<> read_list(const YamlNode& list, Message& message, const FieldDescriptor& field,
                       const std::string& path) {
    const auto& reflection = *message.GetReflection();
    int index = 0;
    for (const YamlNode& item : list.items()) {
      const std::string item_path = fmt::format("{}[{}]", path, index++);
      lines_[item_path] = item.line;
      if (field.message_type() != nullptr) {
        Message& added = *reflection.AddMessage(&message, &field);
        report(item, item_path, read_message(item, added, item_path));
      } else if (const auto text = item.scalar()) {
        for (const auto& word : split(*text, ",;")) reflection.AddString(&message, &field, word);
      } else {
        report(item, item_path, std::unexpected(text.error()));
      }
    }
    return {};
  }

  static Expected<> read_scalar(const YamlNode& node, Message& message,
                                const FieldDescriptor& field) {
    const auto& reflection = *message.GetReflection();
    const auto store = [&](const auto& value, auto set) -> Expected<> {
      if (!value) return std::unexpected(value.error());
      (reflection.*set)(&message, &field, *value);
      return {};
    };
    using google::protobuf::Reflection;
    switch (field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_BOOL:
        return store(node.boolean(), &Reflection::SetBool);
      case FieldDescriptor::CPPTYPE_INT32:
        return store(node.integer(), &Reflection::SetInt32);
      default:  // JSON writes an absent text as "".
        if (node.kind == YamlNode::Kind::scalar && node.text.empty()) return {};
        return store(node.scalar(), &Reflection::SetString);
    }
  }

  Expected<> read_message(const YamlNode& node, Message& message, const std::string& path) {
    if (auto* duration = dynamic_cast<google::protobuf::Duration*>(&message)) {
      const auto length = parse_duration(node.text);
      if (!length) return std::unexpected(length.error());
      *duration = google::protobuf::util::TimeUtil::MillisecondsToDuration(length->count());
    } else if (node.kind == YamlNode::Kind::map) {
      read_keys(node, message, path + ".");
    } else if (auto* target = dynamic_cast<v1::Target*>(&message);
               target != nullptr && fold(node.text) == "all") {
      target->set_all(true);
    } else {
      return fail("this takes keys, such as `{}:`", field_names(message).front());
    }
    return {};
  }

  Problems& problems_;
  std::map<std::string, int> lines_;
};

}  // namespace

Expected<> parse_message(std::string_view bytes, const std::filesystem::path& file,
                         Message& message, const std::function<Expected<>()>& check) {
  Problems problems(file);
  const auto root = parse_yaml(bytes, problems);
  if (!root) return problems.report();

  MessageParser parser(problems);
  parser.read_keys(*root, message, "");
  if (const Expected<> checked = check(); !checked) {
    for (const std::string& fault : split(checked.error(), "\n")) {
      problems.add(parser.line_of(fault.substr(0, fault.find(':'))), fault);
    }
  }
  if (problems.any()) return problems.report();
  return {};
}

}  // namespace panelfleet::config
