#pragma once

#include <atomic>

#include "notify/transfer_request.hpp"

namespace panelfleet::notify {

// Call it on the main thread, before any transfer.
void start_libcurl();

// Carries out a request with libcurl. It blocks for half a minute at most, and for about a second
// once `abort` is set.
Outcome transfer(const TransferRequest& request, const std::atomic<bool>& abort);

}  // namespace panelfleet::notify
