#include "site/queries.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace panelfleet::site {

void Queries::receive(v1::Query query) {
  constexpr int most_waiting = 64;
  if (waiting_ == most_waiting) {
    v1::Answer answer;
    answer.set_id(query.id());
    answer.set_error(
        fmt::format("the limit of {} waiting queries is reached; ask again later", most_waiting));
    bus_.publish(std::move(answer));
    return;
  }

  ++waiting_;
  auto tagged = panels_tagged(fold(query.has_usage() ? query.usage().tag() : query.events().tag()));
  store_.query(std::move(query), std::move(tagged), [this](v1::Answer answer) {
    --waiting_;
    bus_.publish(std::move(answer));
  });
}

std::optional<std::vector<std::string>> Queries::panels_tagged(const std::string& tag) const {
  if (tag.empty()) return std::nullopt;
  std::vector<std::string> ids;
  for (const auto& [id, panel] : fleet_.panels()) {
    if (std::ranges::count(panel.info().tags(), tag) > 0) ids.push_back(id);
  }
  return ids;
}

}  // namespace panelfleet::site
