#pragma once

#include <algorithm>
#include <coroutine>
#include <functional>
#include <string>

#include "core/time.hpp"
#include "line/variant_search.hpp"
#include "protocol/frame.hpp"

namespace panelfleet::line {

class Line;
class Station;

enum class Priority { command, poll };

struct Reply {
  enum class Outcome {
    accepted,
    refused,
    // The request went out, so the panel may have obeyed it.
    unanswered,
    // The line is down, or the panel did not answer the ping that went ahead.
    unsent,
    // Not sent, because its turn came too late.
    expired,
  };

  Outcome outcome = Outcome::unsent;
  protocol::Frame frame;  // If it was accepted or refused.

  bool accepted() const { return outcome == Outcome::accepted; }
  bool refused() const { return outcome == Outcome::refused; }
  bool answered() const { return accepted() || refused(); }
  bool sent() const { return answered() || outcome == Outcome::unanswered; }
};

// A request that waits for its turn and then for its reply. Destroying it gives up both.
class [[nodiscard]] Exchange {
 public:
  Exchange(const Exchange&) = delete;
  ~Exchange();

  bool await_ready() const noexcept { return false; }
  void await_suspend(std::coroutine_handle<> coroutine);
  Reply await_resume() { return std::move(reply_); }

 private:
  friend class Line;
  friend class Station;

  Exchange(Station& station, protocol::Frame request, Priority priority, Instant expires,
           bool unacknowledged)
      : station_(station),
        request_(std::move(request)),
        priority_(priority),
        expires_(expires),
        unacknowledged_(unacknowledged) {}

  Station& station_;
  protocol::Frame request_;
  Priority priority_;
  Instant expires_;
  bool unacknowledged_;
  uint64_t sequence_ = 0;
  std::coroutine_handle<> coroutine_;
  Reply reply_;
};

// One panel's place on a line. It must outlive its exchanges, and the line must outlive it.
class Station {
 public:
  struct Options {
    std::string name;
    uint8_t monitor_id = 1;
    // A get that the panel always answers with a report that carries its code.
    protocol::Frame ping;
    std::function<void(const protocol::Frame&)> on_alert;
    // What a frame means, for traces.
    std::function<std::string(const protocol::Frame&)> explain;
  };

  Station(Line& line, Options options);
  Station(const Station&) = delete;
  ~Station();

  // Sends `request` once, when no stale reply could be taken for its answer.
  Exchange ask(protocol::Frame request, Priority priority, Instant expires = Instant::max());

  // For a panel that may answer nothing else: no ping goes ahead, and the wait is short.
  Exchange send_unacknowledged(protocol::Frame request, Instant expires = Instant::max());

  // As `send_unacknowledged`, to every panel on the line.
  Exchange broadcast(protocol::Frame request, Instant expires = Instant::max());

  // Nothing that awaits a reply is sent to it before `time`.
  void pause_until(Instant time) { lagging_until_ = std::max(lagging_until_, time); }

  Line& line() const { return line_; }

  // How many attempts in a row to reach it have failed.
  int failures() const { return failures_; }
  // Enough have failed that it is no accident.
  bool silent() const { return failures_ >= 3; }
  // Why the last attempt failed.
  const std::string& last_error() const { return last_error_; }

 private:
  friend class Exchange;
  friend class Line;

  void note_failure(std::string error);
  void trace(char arrow, protocol::ByteView bytes, const protocol::Frame& frame) const;

  Line& line_;
  Options options_;
  int failures_ = 0;
  std::string last_error_;
  // No reply to an earlier request, on this connection or another, can still be under way.
  bool in_sync_ = false;
  VariantSearch variant_;
  Instant lost_ping_at_ = Instant::min();
  // Until then nothing is asked of it, so that replies that lag far behind can run out.
  Instant lagging_until_ = Instant::min();
};

}  // namespace panelfleet::line
