#include "core/json.hpp"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver_util.h>

#include <algorithm>

#include "core/log.hpp"
#include "core/plain_json.hpp"

namespace panelfleet {
namespace {

int json_depth(std::string_view json) {
  int depth = 0;
  int deepest = 0;
  char open_quote = 0;
  for (size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    if (open_quote != 0) {
      if (c == '\\') ++i;
      if (c == open_quote) open_quote = 0;
    } else if (c == '"' || c == '\'') {  // Protobuf's parser takes both.
      open_quote = c;
    } else if (c == '{' || c == '[') {
      deepest = std::max(deepest, ++depth);
    } else if (c == '}' || c == ']') {
      --depth;
    }
  }
  return deepest;
}

}  // namespace

std::string to_sorted_binary(const google::protobuf::Message& message) {
  std::string bytes(message.ByteSizeLong(), '\0');
  google::protobuf::io::ArrayOutputStream array(bytes.data(), static_cast<int>(bytes.size()));
  google::protobuf::io::CodedOutputStream stream(&array);
  stream.SetSerializationDeterministic(true);
  message.SerializeWithCachedSizes(&stream);
  stream.Trim();
  return bytes;
}

std::string binary_to_json(const std::string& binary, const google::protobuf::Descriptor& type) {
  if (auto plain = print_plain_json(binary, type)) return std::move(*plain);

  namespace util = google::protobuf::util;
  static const std::unique_ptr<util::TypeResolver> types(util::NewTypeResolverForDescriptorPool(
      "type.googleapis.com", google::protobuf::DescriptorPool::generated_pool()));

  util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = util::BinaryToJsonString(
      types.get(), "type.googleapis.com/" + type.full_name(), binary, &json, options);
  if (status.ok()) return json;
  log::error("cannot write a {} as JSON: {}", type.full_name(), status.ToString());
  return "{}";
}

std::string to_json(const google::protobuf::Message& message) {
  return binary_to_json(to_sorted_binary(message), *message.GetDescriptor());
}

Expected<> from_json(std::string_view json, google::protobuf::Message& message,
                     UnknownFields unknown) {
  if (json_depth(json) > max_nesting) {
    return fail("the JSON is nested too deeply; the limit is {} levels", max_nesting);
  }
  google::protobuf::util::JsonParseOptions options;
  options.ignore_unknown_fields = unknown == UnknownFields::ignore;
  const auto status =
      google::protobuf::util::JsonStringToMessage({json.data(), json.size()}, &message, options);
  if (status.ok()) return {};

  // The lines after the first quote the input, which may be any bytes.
  std::string cause(status.message());
  cause.resize(std::min({cause.find('\n'), cause.size(), size_t{200}}));
  std::ranges::replace_if(cause, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  return fail("not a valid {} in JSON: {}", message.GetDescriptor()->name(), cause);
}

}  // namespace panelfleet
