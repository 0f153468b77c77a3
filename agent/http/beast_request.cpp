#include "http/beast_request.hpp"

#include "core/text.hpp"

namespace panelfleet::http {

Request to_request(BeastRequest message, std::string peer) {
  const std::string_view target = message.target();
  const size_t mark = target.find('?');
  Request request{.method = message.method_string(),
                  .path = std::string(target.substr(0, mark)),
                  .body = std::move(message.body()),
                  .peer = std::move(peer),
                  .version = message.version()};
  if (mark != std::string_view::npos)
    request.parameters = parse_parameters(target.substr(mark + 1));
  for (const auto& line : message) {
    request.header_names.emplace_back(line.name_string());
    std::string& value = request.headers[fold(line.name_string())];
    if (!value.empty()) value += ", ";
    value += std::string_view(line.value());
  }
  return request;
}

}  // namespace panelfleet::http
