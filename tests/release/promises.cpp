#include "release/promises.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace panelfleet::release {
namespace {

namespace pb = google::protobuf;

// One line for each thing that a user's code may rely on.
class Promises {
 public:
  explicit Promises(const pb::FileDescriptorSet& files) {
    for (const pb::FileDescriptorProto& file : files.file()) {
      for (const auto& message : file.message_type()) add(file.package(), message);
      for (const auto& choices : file.enum_type()) add(file.package(), choices);
    }
  }

  const std::set<std::string>& lines() const { return lines_; }

 private:
  void add(const std::string& scope, const pb::DescriptorProto& message) {
    using Field = pb::FieldDescriptorProto;
    const std::string name = scope + "." + message.name();
    lines_.insert("message " + name);
    for (const Field& field : message.field()) {
      // An `optional` field is in a oneof of its own.
      const std::string oneof =
          field.has_oneof_index() ? " in " + message.oneof_decl(field.oneof_index()).name() : "";
      lines_.insert(fmt::format("{}.{} = {}: {} {}{}{}, JSON {}", name, field.name(),
                                field.number(), Field::Label_Name(field.label()),
                                Field::Type_Name(field.type()), field.type_name(), oneof,
                                field.json_name()));
    }
    for (const auto& nested : message.nested_type()) add(name, nested);
    for (const auto& choices : message.enum_type()) add(name, choices);
  }

  void add(const std::string& scope, const pb::EnumDescriptorProto& choices) {
    for (const auto& value : choices.value()) {
      lines_.insert(
          fmt::format("{}.{}.{} = {}", scope, choices.name(), value.name(), value.number()));
    }
  }

  std::set<std::string> lines_;
};

}  // namespace

std::vector<std::string> broken_promises(const pb::FileDescriptorSet& released,
                                         const pb::FileDescriptorSet& today) {
  std::vector<std::string> broken;
  std::ranges::set_difference(Promises(released).lines(), Promises(today).lines(),
                              std::back_inserter(broken));
  // A profile file is only ever text, where `framing: BENQ` still holds. tests/profiles checks
  // that.
  std::erase_if(broken, [](const std::string& line) {
    return line.starts_with("panelfleet.v1.ProfileFile.framing = ") ||
           line.starts_with("panelfleet.v1.ProfileFile.Framing.");
  });
  return broken;
}

}  // namespace panelfleet::release
