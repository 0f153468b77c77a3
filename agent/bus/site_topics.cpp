#include "bus/site_topics.hpp"

#include <algorithm>

#include "core/json.hpp"

namespace panelfleet::bus {

SiteTopics::SiteTopics(const MqttOptions& options, std::string site_name)
    : topics(options.base_topic), site(std::move(site_name)) {
  if (options.json || !options.protobuf) encodings.push_back(Encoding::json);
  if (options.protobuf) encodings.push_back(Encoding::protobuf);
}

std::string SiteTopics::build(Topic::Kind kind, const std::string& name, Encoding encoding) const {
  return topics.build({.kind = kind, .site = site, .name = name, .encoding = encoding});
}

bool SiteTopics::publishes(Encoding encoding) const {
  return std::ranges::find(encodings, encoding) != encodings.end();
}

std::string transcode(const std::string& binary, const google::protobuf::Descriptor& type,
                      Encoding encoding) {
  return encoding == Encoding::protobuf ? binary : binary_to_json(binary, type);
}

}  // namespace panelfleet::bus
