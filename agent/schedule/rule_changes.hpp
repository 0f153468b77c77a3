#pragma once

#include <string>
#include <vector>

namespace google::protobuf {
class Message;
}

namespace panelfleet::schedule {

// How two versions of a schedule or policy differ, a line for each field, for people.
std::vector<std::string> describe_changes(const google::protobuf::Message& before,
                                          const google::protobuf::Message& after);

}  // namespace panelfleet::schedule
