#include "core/json.hpp"

#include <google/protobuf/util/json_util.h>

#include <algorithm>

#include "core/log.hpp"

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

std::string to_json(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (status.ok()) return json;
  log::error("cannot write a {} as JSON: {}", message.GetTypeName(), status.ToString());
  return "{}";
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
