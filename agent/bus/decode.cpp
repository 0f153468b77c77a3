#include "bus/decode.hpp"

#include <google/protobuf/stubs/logging.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>

#include "core/json.hpp"
#include "core/text.hpp"
#include "core/utf8.hpp"

namespace panelfleet::bus {
namespace {

constexpr size_t max_id_bytes = 128;

Expected<> check_payload(std::string_view payload) {
  if (payload.empty()) return fail("the message is empty");
  if (payload.size() > max_request_bytes) {
    return fail("the message is too large; the limit is {} KiB", max_request_bytes / 1024);
  }
  return {};
}

// Goes by way of JSON, so that both encodings have the same limits and what passes can be
// published again in either.
Expected<> parse_binary(std::string_view payload, google::protobuf::Message& message) {
  const google::protobuf::LogSilencer quiet;
  std::string json;
  if (!message.ParseFromArray(payload.data(), static_cast<int>(payload.size())) ||
      !google::protobuf::util::MessageToJsonString(message, &json).ok()) {
    return fail("not a valid {} in binary protobuf, or nested past the limit of {} levels",
                message.GetDescriptor()->name(), max_nesting);
  }
  message.DiscardUnknownFields();
  const size_t size = message.ByteSizeLong();
  if (auto again = from_json(json, message); !again) return again;
  if (message.ByteSizeLong() != size) return fail("a value is empty or is not a finite number");
  return {};
}

// The digits, or the whole string with no escapes, that `json` begins with.
std::string_view leading_scalar(std::string_view json) {
  if (!json.starts_with('"')) return json.substr(0, json.find_first_not_of("0123456789"));
  const size_t end = json.find_first_of(R"("\)", 1);
  return end != std::string_view::npos && json[end] == '"' ? json.substr(1, end - 1) : "";
}

// The value of `id` in JSON that may be broken anywhere else.
std::string_view scan_for_id(std::string_view json) {
  constexpr std::string_view key = R"("id")";
  int depth = 0;
  bool in_string = false;
  for (; !json.empty(); json.remove_prefix(1)) {
    if (!in_string && depth == 1 && json.starts_with(key)) {
      const std::string_view rest = trim(json.substr(key.size()));
      if (rest.starts_with(':')) return leading_scalar(trim(rest.substr(1)));
    }
    const char c = json.front();
    if (c == '"') in_string = !in_string;
    if (in_string && c == '\\' && json.size() > 1) json.remove_prefix(1);
    if (!in_string && (c == '{' || c == '}')) depth += c == '{' ? 1 : -1;
  }
  return {};
}

// Encoders write field 1, the id, first.
std::string_view leading_id(std::string_view binary) {
  if (binary.size() < 2 || binary[0] != '\x0A' || (binary[1] & 0x80) != 0) return {};
  const auto length = static_cast<unsigned char>(binary[1]);
  return binary.size() - 2 < length ? "" : binary.substr(2, length);
}

template <class Request>
std::expected<Request, DecodeError> decode_request(Encoding encoding, std::string_view payload) {
  const bool json = encoding == Encoding::json;
  Request request;
  Expected<> parsed = check_payload(payload);
  if (parsed) {
    parsed = json ? from_json(trim(without_byte_order_mark(payload)), request)
                  : parse_binary(payload, request);
  }
  if (parsed && request.id().size() > max_id_bytes) {
    parsed = fail("the id is too long; the limit is {} bytes", max_id_bytes);
  }
  if (parsed) return request;

  std::string_view id = json ? scan_for_id(payload) : leading_id(payload);
  if (id.size() > max_id_bytes || !is_utf8(id)) id = {};
  return std::unexpected(DecodeError{.id = std::string(id), .detail = parsed.error()});
}

Expected<v1::Command> decode_shorthand(const Topic& topic, std::string_view payload) {
  using Kind = Topic::Kind;
  if (const auto fits = check_payload(payload); !fits) return std::unexpected(fits.error());
  if (!is_utf8(topic.name) || !is_utf8(topic.setting)) return fail("the topic is not UTF-8");
  auto value = bare_value(trim(without_byte_order_mark(payload)));
  if (!value) return std::unexpected(value.error());

  v1::Command command;
  if (topic.kind == Kind::set_panel || topic.kind == Kind::set_panel_setting) {
    command.mutable_target()->add_panels(topic.name);
  } else {
    command.mutable_target()->add_tags(topic.name);
  }
  if (topic.kind == Kind::set_panel_setting || topic.kind == Kind::set_tag_setting) {
    (*command.mutable_set())[topic.setting] = std::move(*value);
  } else if (value->has_struct_value()) {
    *command.mutable_set() = value->struct_value().fields();
  } else {
    return fail(
        R"({} is not a JSON object such as {{"power":"on"}}; a bare value goes to set/<setting>)",
        quote(payload));
  }
  // Whoever may begin a hold with a shorthand can end it with one.
  if (const auto release = command.set().find("release"); release != command.set().end()) {
    if (fold(to_text(release->second)) != "true") return fail("release takes only true");
    command.mutable_set()->erase("release");
    command.set_release(true);
  }
  return command;
}

}  // namespace

std::expected<v1::Command, DecodeError> decode_command(const Topic& topic,
                                                       std::string_view payload) {
  if (topic.kind == Topic::Kind::command) {
    return decode_request<v1::Command>(topic.encoding, payload);
  }
  auto command = decode_shorthand(topic, payload);
  if (!command) return std::unexpected(DecodeError{.detail = command.error()});
  return std::move(*command);
}

std::expected<v1::Query, DecodeError> decode_query(const Topic& topic, std::string_view payload) {
  return decode_request<v1::Query>(topic.encoding, payload);
}

bool decode_published(Encoding encoding, const std::string& payload,
                      google::protobuf::Message& message) {
  if (encoding == Encoding::protobuf) return message.ParseFromString(payload);
  return from_json(payload, message, UnknownFields::ignore).has_value();
}

Expected<Value> bare_value(std::string_view text) {
  text = trim(text);
  if (!is_utf8(text)) return fail("{} is not UTF-8 text", quote(text));
  if (!text.starts_with('{')) return text_value(text);
  Value value;
  const auto parsed = from_json(text, *value.mutable_struct_value());
  if (!parsed) return std::unexpected(parsed.error());
  return value;
}

}  // namespace panelfleet::bus
