#include "site/result_publisher.hpp"

#include "panel/order.hpp"

namespace panelfleet::site {

void ResultPublisher::publish(v1::Result result) {
  store_.log_result(result);
  batch_.push_back(std::move(result));
  // With a large command, the disk and the broker get going while the rest is still to come.
  constexpr size_t max_batch = 64;
  if (batch_.size() == max_batch) {
    store_batch();
  } else if (!timer_.pending()) {
    timer_.after(0s, [this] { store_batch(); });
  }
}

void ResultPublisher::store_batch() {
  timer_.cancel();
  store_.commit([this, batch = std::exchange(batch_, {})](bool stored) mutable {
    for (v1::Result& result : batch) {
      if (!stored) result.set_not_logged(true);
      send_and_count(std::move(result));
    }
  });
}

void ResultPublisher::republish(v1::Result result) {
  result.set_repeated(true);
  send_and_count(std::move(result));
}

void ResultPublisher::send_and_count(v1::Result result) {
  auto on_delivered = [this, id = result.id(), total = result.total()] {
    if (++delivered_[id] < total) return;
    delivered_.erase(id);
    store_.close_command(id);
  };
  send_(std::move(result), std::move(on_delivered));
}

void ResultPublisher::reject(const std::string& id, v1::Result::Outcome outcome,
                             std::string detail) {
  v1::Result result = panel::failed_result({.outcome = outcome, .detail = std::move(detail)});
  result.set_id(id);
  result.set_total(1);
  send_(std::move(result), {});
}

void ResultPublisher::repeat(const std::string& id) {
  constexpr int max_waiting = 256;
  if (repeats_waiting_ == max_waiting) {
    reject(id, v1::Result::BUSY,
           fmt::format("this id has been seen, and the limit of {} repeats that wait for their "
                       "results is reached; ask again later",
                       max_waiting));
    return;
  }
  ++repeats_waiting_;
  store_.read_results(id, [this](std::vector<v1::Result> read) {
    // Some may not be on disk yet, and a restart would then give them another outcome.
    store_.commit([this, results = std::move(read)](bool stored) mutable {
      --repeats_waiting_;
      for (v1::Result& result : results) {
        result.set_repeated(true);
        if (!stored) result.set_not_logged(true);
        send_(std::move(result), {});
      }
    });
  });
}

}  // namespace panelfleet::site
