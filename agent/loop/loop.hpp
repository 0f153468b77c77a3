#pragma once

#include <functional>
#include <initializer_list>
#include <memory>

#include "core/clock.hpp"

namespace boost::asio {
class io_context;
}

namespace panelfleet {

// The one thread that owns all state: an Asio event loop that is also the real Clock. It must
// outlive everything that is given it.
class Loop final : public Clock {
 public:
  Loop();
  ~Loop() override;

  Instant now() const override;
  WallTime wall() const override;

  // Returns after `stop`, and may then be called again.
  void run();
  void stop();

  // Runs `job` on the loop's thread. Other threads may call this and nothing else.
  void post(std::function<void()> job);

  // Calls `action` on the loop's thread each time one of `signals` arrives.
  void on_signals(std::initializer_list<int> signals, std::function<void()> action);

  boost::asio::io_context& io();

 private:
  struct Asio;

  void wake_at(Instant deadline) override;
  void fire_due_timers();

  std::unique_ptr<Asio> asio_;
  Instant alarm_ = Instant::max();
};

}  // namespace panelfleet
