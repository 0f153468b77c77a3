#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <variant>

#include "bus/message.hpp"
#include "loop/loop.hpp"

namespace panelfleet::bus {

// Names a publish, subscribe or unsubscribe until it is acknowledged.
using OperationId = uintptr_t;

struct Connected {
  bool mqtt5 = false;
};
struct ConnectFailed {
  std::string cause;
};
struct ConnectionLost {};
struct Closed {};
struct Acknowledged {
  OperationId operation = 0;
  // Empty if the broker agreed.
  std::string refusal;
};

using SessionEvent =
    std::variant<Connected, ConnectFailed, ConnectionLost, Closed, Acknowledged, Incoming>;

// Carries events from other threads to the loop, in order. When it is full the sender waits, so a
// flood backs up in the broker and not in this process.
class SessionEventQueue : public std::enable_shared_from_this<SessionEventQueue> {
 public:
  SessionEventQueue(Loop& loop, std::function<void(SessionEvent)> on_event)
      : loop_(loop), on_event_(std::move(on_event)) {}

  // Without `wake_loop`, the event waits for the next one that has it.
  void push(SessionEvent event, bool wake_loop = true);
  // From now on events are dropped. Call it on the loop's thread.
  void close();

 private:
  void post_drain();
  void drain();

  Loop& loop_;
  std::function<void(SessionEvent)> on_event_;
  std::mutex mutex_;
  std::condition_variable has_room_;
  std::deque<SessionEvent> waiting_;
  size_t bytes_ = 0;
  bool posted_ = false;
  bool closed_ = false;
};

}  // namespace panelfleet::bus
