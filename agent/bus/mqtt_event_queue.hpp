#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>

#include "bus/mqtt_client.hpp"
#include "loop/loop.hpp"

namespace panelfleet::bus {

// Carries events from other threads to the loop, in order. When it is full the sender waits, so a
// flood backs up in the broker and not in this process.
class MqttEventQueue : public std::enable_shared_from_this<MqttEventQueue> {
 public:
  MqttEventQueue(Loop& loop, MqttClient::Listener on_event)
      : loop_(loop), on_event_(std::move(on_event)) {}

  // Without `wake_loop`, the event waits for the next one that has it.
  void push(MqttEvent event, bool wake_loop = true);
  // From now on events are dropped. Call it on the loop's thread.
  void close();

 private:
  void post_drain();
  void drain();

  Loop& loop_;
  MqttClient::Listener on_event_;
  std::mutex mutex_;
  std::condition_variable has_room_;
  std::deque<MqttEvent> waiting_;
  size_t bytes_ = 0;
  bool posted_ = false;
  bool closed_ = false;
};

}  // namespace panelfleet::bus
