#include "panel/stagger.hpp"

#include <algorithm>
#include <utility>

namespace panelfleet::panel {

Stagger::Turn::Turn(Stagger& stagger, std::function<void()> on_granted)
    : stagger_(stagger),
      place_(stagger.queue_.insert(stagger.queue_.end(), std::move(on_granted))) {
  stagger_.grant_next();
}

Stagger::Turn::~Turn() {
  stagger_.queue_.erase(place_);
  stagger_.grant_next();
}

void Stagger::begin_pause() {
  free_at_ = clock_.now() + pause_;
  grant_next();
}

// The first in the queue has an empty function once it has been granted.
void Stagger::grant_next() {
  timer_.cancel();
  if (queue_.empty() || !queue_.front()) return;
  timer_.at(std::max(free_at_, clock_.now()), [this] { std::exchange(queue_.front(), {})(); });
}

}  // namespace panelfleet::panel
