#pragma once

#include <string>
#include <vector>

#include "bus/message.hpp"
#include "bus/topics.hpp"
#include "core/options.hpp"

namespace google::protobuf {
class Descriptor;
}

namespace panelfleet::bus {

// Where one site publishes.
struct SiteTopics {
  SiteTopics(const MqttOptions& options, std::string site_name);

  std::string build(Topic::Kind kind, const std::string& name = "",
                    Encoding encoding = Encoding::json) const;
  bool publishes(Encoding encoding) const;

  Topics topics;
  std::string site;
  // One or both, JSON first.
  std::vector<Encoding> encodings;
};

// Messages wait in binary, which is a fraction of the size of the object or its JSON.
std::string transcode(const std::string& binary, const google::protobuf::Descriptor& type,
                      Encoding encoding);

}  // namespace panelfleet::bus
