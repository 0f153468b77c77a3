#include "core/event_filter.hpp"

#include <algorithm>

namespace panelfleet {

bool passes_filters(const v1::Event& event, const v1::Query::Events& query) {
  const std::string& cause = query.cause();
  return (query.user().empty() || event.user() == query.user()) &&
         (query.kinds().empty() || std::ranges::count(query.kinds(), event.kind()) > 0) &&
         (cause.empty() || event.cause() == cause || event.cause().starts_with(cause + ':'));
}

}  // namespace panelfleet
