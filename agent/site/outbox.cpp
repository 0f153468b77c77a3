#include "site/outbox.hpp"

namespace panelfleet::site {

void Outbox::drain() {
  constexpr size_t page_size = 256;
  more_ = std::exchange(busy_, true);
  if (!more_) store_.read_outbox(published_seq_, page_size, std::bind_front(&Outbox::send, this));
}

void Outbox::send(std::vector<v1::Event> page) {
  if (page.empty()) {
    busy_ = false;
    if (more_) drain();
    return;
  }
  unacknowledged_ = page.size();
  const auto on_delivered = [this, last = page.back().seq()] {
    if (--unacknowledged_ > 0) return;
    published_seq_ = last;
    store_.mark_published(last);
    busy_ = false;
    drain();
  };
  for (v1::Event& event : page) publish_(std::move(event), on_delivered);
}

}  // namespace panelfleet::site
