#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace google::protobuf {
class Descriptor;
}

namespace panelfleet {

// Protobuf's JSON printer rebuilds its description of each type on every call, which makes it the
// largest cost of a switch on the loop. This gives the same bytes for what agents publish by the
// thousand: whole numbers, and text that needs no escape. For anything else it gives nothing.
// `binary` must come from `to_sorted_binary`.
std::optional<std::string> print_plain_json(std::string_view binary,
                                            const google::protobuf::Descriptor& type);

}  // namespace panelfleet
