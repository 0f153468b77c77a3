#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

#include "core/clock.hpp"

namespace panelfleet {

// A coroutine that starts when it is awaited or started, and is cancelled by destroying it. Unlike
// Asio's awaitable it needs no executor, so conversations with panels run on any Clock.
//
// g++ 12 destroys braced temporaries and lambdas inside a co_await expression twice, and
// miscompiles co_await inside `?:`. Give such things a name on the line before.
template <class T = void>
class [[nodiscard]] Task {
  template <class U>
  struct Outcome {
    std::optional<U> value;
    void return_value(U result) { value.emplace(std::move(result)); }
    U take() { return std::move(*value); }
  };

  template <class U>
    requires std::is_void_v<U>
  struct Outcome<U> {
    void return_void() {}
    void take() {}
  };

 public:
  struct promise_type : Outcome<T> {
    struct ResumeCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> self) noexcept {
        return self.promise().caller;
      }
    };

    std::coroutine_handle<> caller = std::noop_coroutine();

    Task get_return_object() { return Task(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    ResumeCaller final_suspend() noexcept { return {}; }
    void unhandled_exception() { std::terminate(); }
  };

  Task() = default;
  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Task& operator=(Task other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Task() {
    if (handle_) handle_.destroy();
  }

  // Runs a task that nobody awaits, up to its first wait.
  void start() { handle_.resume(); }
  bool running() const { return handle_ && !handle_.done(); }

  bool await_ready() const noexcept { return false; }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) noexcept {
    handle_.promise().caller = caller;
    return handle_;
  }
  T await_resume() { return handle_.promise().take(); }

 private:
  using Handle = std::coroutine_handle<promise_type>;

  explicit Task(Handle handle) : handle_(handle) {}

  Handle handle_;
};

// Where one coroutine sleeps, and others can wake it early. It must outlive the coroutine.
class Sleeper {
 public:
  explicit Sleeper(Clock& clock) : clock_(clock), timer_(clock) {}

  class [[nodiscard]] Sleep : public std::suspend_always {
   public:
    Sleep(Sleeper& sleeper, Instant deadline) : sleeper_(sleeper), deadline_(deadline) {}
    Sleep(const Sleep&) = delete;
    ~Sleep() { sleeper_.timer_.cancel(); }

    void await_suspend(std::coroutine_handle<> coroutine) {
      sleeper_.coroutine_ = coroutine;
      sleeper_.resume_at(deadline_);
    }

   private:
    Sleeper& sleeper_;
    Instant deadline_;
  };

  Sleep until(Instant deadline) { return {*this, deadline}; }
  Sleep during(Duration delay) { return until(clock_.now() + delay); }
  Sleep until_woken() { return until(Instant::max()); }

  // Ends a sleep as soon as the caller has returned. Does nothing if nobody sleeps.
  void wake() {
    if (timer_.pending()) resume_at(clock_.now());
  }

 private:
  void resume_at(Instant deadline) {
    timer_.at(deadline, [this] { coroutine_.resume(); });
  }

  Clock& clock_;
  Timer timer_;
  std::coroutine_handle<> coroutine_;
};

}  // namespace panelfleet
