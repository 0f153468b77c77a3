#pragma once

#include <google/protobuf/descriptor.pb.h>

#include <string>
#include <vector>

namespace panelfleet::release {

// What `released` said of its messages, fields and enum values that `today` no longer says. Names
// count as much as numbers, since they are the JSON. Anything may be added.
std::vector<std::string> broken_promises(const google::protobuf::FileDescriptorSet& released,
                                         const google::protobuf::FileDescriptorSet& today);

}  // namespace panelfleet::release
