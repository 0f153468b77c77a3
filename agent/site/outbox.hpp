#pragma once

#include "storage/store.hpp"

namespace panelfleet::site {

// Carries stored events to the broker, in order and a page at a time, so that an outage of any
// length costs disk and no memory.
class Outbox {
 public:
  using Publish = std::function<void(v1::Event, std::function<void()> delivered)>;

  Outbox(storage::Store& store, Publish publish, uint64_t published_seq)
      : store_(store), publish_(std::move(publish)), published_seq_(published_seq) {}

  // To be called when there may be new events.
  void drain();

 private:
  void send(std::vector<v1::Event> page);

  storage::Store& store_;
  Publish publish_;
  uint64_t published_seq_;
  // A page is being read or sent.
  bool busy_ = false;
  bool more_ = false;
  size_t unacknowledged_ = 0;
};

}  // namespace panelfleet::site
