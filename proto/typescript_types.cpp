// typescript_types DESCRIPTORS OUTPUT: declares the JSON form of each message in a protoc
// descriptor set as a TypeScript type. Every field is optional, since proto3 JSON leaves out
// default values.

#include <fmt/format.h>
#include <google/protobuf/descriptor.pb.h>

#include <fstream>
#include <map>

namespace {

namespace pb = google::protobuf;

std::string element_type(const pb::FieldDescriptor& field) {
  static const std::map<std::string, std::string> well_known{
      {"google.protobuf.Duration", "string"},
      {"google.protobuf.Timestamp", "string"},
      {"google.protobuf.Struct", "Values"},
      {"google.protobuf.Value", "Value"}};
  const auto* message = field.message_type();
  if (message == nullptr && field.enum_type() == nullptr) {
    const std::string_view type = field.cpp_type_name();
    if (type == "bool") return "boolean";
    return type == "string" || type.ends_with("64") ? "string" : "number";
  }
  const std::string& name = message ? message->full_name() : field.enum_type()->full_name();
  if (well_known.contains(name)) return well_known.at(name);
  return name.substr(field.file()->package().size() + 1);
}

std::string field_type(const pb::FieldDescriptor& field) {
  if (!field.is_map()) return element_type(field) + (field.is_repeated() ? "[]" : "");
  return fmt::format("Record<string, {}>", element_type(*field.message_type()->map_value()));
}

std::string declare(const pb::EnumDescriptor& choices) {
  std::string text = fmt::format("export type {} =", choices.name());
  for (int i = 0; i < choices.value_count(); ++i) {
    const std::string& name = choices.value(i)->name();
    if (!name.ends_with("_UNSPECIFIED")) text += fmt::format(" | '{}'", name);
  }
  return text + ";\n";
}

std::string declare(const pb::Descriptor& message) {
  if (message.options().map_entry()) return "";
  std::string text = fmt::format("export interface {} {{\n", message.name());
  for (int i = 0; i < message.field_count(); ++i) {
    text += fmt::format("  {}?: {};\n", message.field(i)->name(), field_type(*message.field(i)));
  }
  text += fmt::format("}}\nexport namespace {} {{\n", message.name());
  for (int i = 0; i < message.enum_type_count(); ++i) text += declare(*message.enum_type(i));
  for (int i = 0; i < message.nested_type_count(); ++i) text += declare(*message.nested_type(i));
  return text + "}\n";
}

}  // namespace

int main(int argc, char** argv) {
  pb::FileDescriptorSet files;
  if (std::ifstream input(argc == 3 ? argv[1] : ""); !input || !files.ParseFromIstream(&input)) {
    std::fputs("usage: typescript_types DESCRIPTORS OUTPUT\n", stderr);
    return 2;
  }
  std::ofstream output(argv[2]);
  output << "// Generated from proto/.\n"
            "export type Value = string | number | boolean | null | Value[] | Values;\n"
            "export interface Values { [name: string]: Value }\n";
  pb::DescriptorPool pool;
  for (const pb::FileDescriptorProto& source : files.file()) {
    const pb::FileDescriptor* file = pool.BuildFile(source);
    if (file == nullptr) return 1;
    if (file->package() == "google.protobuf") continue;
    for (int i = 0; i < file->enum_type_count(); ++i) output << declare(*file->enum_type(i));
    for (int i = 0; i < file->message_type_count(); ++i) output << declare(*file->message_type(i));
  }
  return output.flush() ? 0 : 1;
}
