// One program holds all the targets, and FUZZ_TARGET picks one.

#include <google/protobuf/stubs/logging.h>

#include <cstdlib>
#include <functional>
#include <map>

#include "core/utf8.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

using Target = std::function<void(std::string_view)>;

Target chosen_target() {
  std::map<std::string_view, Target> targets{{"command", command},
                                             {"inventory", inventory},
                                             {"workbook", workbook},
                                             {"holidays", holidays},
                                             {"schedule", schedule},
                                             {"policy", policy},
                                             {"edit", edit},
                                             {"reload", reload},
                                             {"address", address},
                                             {"hosts", hosts},
                                             {"telnet", telnet},
                                             {"config", config_file},
                                             {"notification", notification},
                                             {"http", http_request},
                                             {"report", report_query},
                                             {"users", users_file},
                                             {"profile", profile_file},
                                             {"published", published}};
  for (const protocol::Framing* each : protocol::framings()) {
    targets.emplace(each->name, std::bind_front(framing, std::cref(*each)));
  }
  const char* name = std::getenv("FUZZ_TARGET");
  require(name != nullptr && targets.contains(name), "FUZZ_TARGET names a folder of seeds");
  google::protobuf::SetLogHandler(nullptr);
  return targets.at(name);
}

}  // namespace

const profiles::Catalog& catalog() {
  static const profiles::Catalog built_in = profiles::Catalog::load().value();
  return built_in;
}

void require(bool holds, const char* promise) {
  if (holds) return;
  fmt::print(stderr, "broken promise: {}\n", promise);
  std::abort();
}

void require_utf8(std::string_view text) { require(is_utf8(text), "text is UTF-8"); }

void require_sendable(const google::protobuf::Message& message) {
  const std::unique_ptr<google::protobuf::Message> copy(message.New());
  require(copy->ParseFromString(message.SerializeAsString()), "it can be published");
}

void require_file_error(std::string_view error, std::string_view file) {
  require(error.starts_with(file), "an error names its file");
  require_utf8(error);
}

std::string_view take_part(std::string_view& input, char separator) {
  const std::string_view part = input.substr(0, input.find(separator));
  input.remove_prefix(std::min(part.size() + 1, input.size()));
  return part;
}

}  // namespace panelfleet::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const auto target = panelfleet::fuzz::chosen_target();
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}
