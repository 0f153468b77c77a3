#include "site/query_responder.hpp"

#include <algorithm>

#include "core/names.hpp"
#include "core/text.hpp"

namespace panelfleet::site {

void QueryResponder::receive(const v1::Query& query) {
  auto tagged =
      panels_tagged(fold_tag(query.has_usage() ? query.usage().tag() : query.events().tag()));
  store_.query(query, std::move(tagged),
               [this, query](v1::Answer answer) { send(query, std::move(answer)); });
}

// A page that is too large for the broker is read again with fewer rows.
void QueryResponder::send(v1::Query query, v1::Answer answer) {
  const auto rows =
      static_cast<uint32_t>(answer.events_size() + answer.samples_size() + answer.usage_size());
  if (rows <= 1 || bus_.fits(answer)) {
    bus_.publish(std::move(answer));
    return;
  }
  if (query.has_events()) query.mutable_events()->set_limit(rows / 2);
  if (query.has_samples()) query.mutable_samples()->set_limit(rows / 2);
  if (query.has_usage()) query.mutable_usage()->set_limit(rows / 2);
  receive(query);
}

std::vector<std::string> QueryResponder::panels_tagged(const std::string& tag) const {
  if (tag.empty()) return {};
  std::vector<std::string> ids;
  for (const auto& [id, panel] : fleet_.panels()) {
    if (std::ranges::count(panel.info().tags(), tag) > 0) ids.push_back(id);
  }
  return ids;
}

}  // namespace panelfleet::site
