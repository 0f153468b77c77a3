#pragma once

#include "panelfleet/v1/query.pb.h"

namespace panelfleet {

// Whether an event passes the query's `user`, `kinds` and `cause`.
bool passes_filters(const v1::Event& event, const v1::Query::Events& query);

}  // namespace panelfleet
