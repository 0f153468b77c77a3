#include "bus/request_receiver.hpp"

#include "bus/decode.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace panelfleet::bus {

void RequestReceiver::subscribe() {
  using enum Topic::Kind;
  for (const Topic::Kind kind : {command, set_tag, set_tag_setting}) {
    subscribe(own_.site, kind);
    subscribe(all_sites, kind);
  }
  for (const Topic::Kind kind : {query, set_panel, set_panel_setting}) subscribe(own_.site, kind);
  reading_stored_ = true;
  session_.catch_up([this] { reading_stored_ = false; });
}

// JSON is obeyed even where it is not published, as the shorthands are.
void RequestReceiver::subscribe(const std::string& site, Topic::Kind kind) {
  Topic filter{.kind = kind, .site = site, .name = "+", .setting = "+"};
  session_.subscribe({.filter = own_.topics.build(filter), .qos = 1, .keep_retain_flag = true});
  if (!own_.publishes(Encoding::protobuf) || !has_binary_twin(kind)) return;
  filter.encoding = Encoding::protobuf;
  session_.subscribe({.filter = own_.topics.build(filter), .qos = 1, .keep_retain_flag = true});
}

void RequestReceiver::receive(const Topic& topic, const Message& message) {
  if (message.retained && message.payload.empty()) return;  // Someone is clearing it.
  // Under MQTT 3.1.1 only a stored message has the flag, however late it comes.
  if (message.retained && (reading_stored_ || !session_.connack().mqtt5)) {
    warn_of_retained(message.topic);
  } else if (topic.kind == Topic::Kind::query) {
    receive_query(topic, message);
  } else {
    receive_command(topic, message);
  }
}

void RequestReceiver::receive_command(const Topic& topic, const Message& message) {
  auto command = decode_command(topic, message.payload);
  if (!command) {
    refuse(command.error().id, command.error().detail);
  } else if (message.retained) {
    refuse(command->id(),
           "a retained command never runs, since it would run again at each connect; publish it "
           "without the retain flag");
  } else {
    handlers_.command(std::move(*command), topic.site == all_sites);
  }
}

void RequestReceiver::receive_query(const Topic& topic, const Message& message) {
  auto query = decode_query(topic, message.payload);
  if (query) {
    handlers_.query(std::move(*query));
    return;
  }
  v1::Answer answer;
  answer.set_id(query.error().id);
  answer.set_error(query.error().detail);
  replies_.publish(std::move(answer));
}

void RequestReceiver::refuse(const std::string& id, const std::string& detail) {
  v1::Result result;
  result.set_id(id.empty() ? random_hex(16) : id);
  result.set_outcome(v1::Result::INVALID);
  result.set_verified(false);
  result.set_total(1);
  result.set_detail(detail);
  replies_.publish(std::move(result));
}

void RequestReceiver::warn_of_retained(const std::string& topic) {
  constexpr size_t max_warnings = 100;
  if (reported_.size() >= max_warnings || !reported_.insert(topic).second) return;
  log::warning("ignoring the retained command on {}; clear it with an empty retained message",
               quote(topic));
}

}  // namespace panelfleet::bus
