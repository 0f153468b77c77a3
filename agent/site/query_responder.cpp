#include "site/query_responder.hpp"

#include <algorithm>

#include "core/names.hpp"
#include "core/text.hpp"

namespace panelfleet::site {

void QueryResponder::receive(v1::Query query) {
  auto tagged =
      panels_tagged(fold_tag(query.has_usage() ? query.usage().tag() : query.events().tag()));
  store_.query(std::move(query), std::move(tagged),
               [this](v1::Answer answer) { bus_.publish(std::move(answer)); });
}

std::optional<std::vector<std::string>> QueryResponder::panels_tagged(
    const std::string& tag) const {
  if (tag.empty()) return std::nullopt;
  std::vector<std::string> ids;
  for (const auto& [id, panel] : fleet_.panels()) {
    if (std::ranges::count(panel.info().tags(), tag) > 0) ids.push_back(id);
  }
  return ids;
}

}  // namespace panelfleet::site
