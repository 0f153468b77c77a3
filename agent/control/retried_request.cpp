#include "control/retried_request.hpp"

namespace panelfleet::control {

void RetriedRequest::send(panel::Order order, OnResult on_result) {
  // The pauses here do the waiting, so that commands need not.
  order.waits_for_start = false;
  on_result_ = std::make_shared<OnResult>(std::move(on_result));
  ticket_ =
      panel_.submit(order, [this, weak = std::weak_ptr(on_result_)](const v1::Result& result) {
        if (const auto still_wanted = weak.lock()) {
          on_result_.reset();
          (*still_wanted)(result);
        }
      });
}

void RetriedRequest::end_pause() {
  pauses_.reset();
  pause_.cancel();
}

void RetriedRequest::reset() {
  if (std::exchange(on_result_, nullptr)) panel_.withdraw(ticket_);
  failures_.reset();
  end_pause();
}

}  // namespace panelfleet::control
