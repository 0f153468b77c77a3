#include "loop/loop.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <csignal>
#include <list>

namespace panelfleet {

namespace asio = boost::asio;

struct Loop::Asio {
  // Other threads only post, so streams need no locks.
  asio::io_context io{BOOST_ASIO_CONCURRENCY_HINT_UNSAFE_IO};
  asio::steady_timer alarm{io};
  std::list<asio::signal_set> signals;
};

namespace {

void await_signal(asio::signal_set& signals, std::function<void()> action) {
  signals.async_wait([&signals, action = std::move(action)](boost::system::error_code error, int) {
    if (error) return;
    await_signal(signals, action);
    action();
  });
}

}  // namespace

Loop::Loop() : asio_(std::make_unique<Asio>()) {
  // A peer that has gone is an error code to handle, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
}

Loop::~Loop() = default;

Instant Loop::now() const { return std::chrono::steady_clock::now(); }

WallTime Loop::wall() const {
  return std::chrono::floor<Duration>(std::chrono::system_clock::now());
}

void Loop::run() {
  const auto keep_running = asio::make_work_guard(asio_->io);
  asio_->io.restart();
  asio_->io.run();
}

void Loop::stop() {
  post([this] { asio_->io.stop(); });
}

void Loop::post(std::function<void()> job) { asio::post(asio_->io, std::move(job)); }

void Loop::on_signals(std::initializer_list<int> signals, std::function<void()> action) {
  auto& set = asio_->signals.emplace_back(asio_->io);
  for (const int signal : signals) set.add(signal);
  await_signal(set, std::move(action));
}

asio::io_context& Loop::io() { return asio_->io; }

// The alarm is only ever moved forward, so a timeout that is set and cancelled costs no system
// call.
void Loop::wake_at(Instant deadline) {
  if (deadline >= alarm_) return;
  alarm_ = deadline;
  asio_->alarm.expires_at(deadline);
  asio_->alarm.async_wait([this](boost::system::error_code error) {
    if (!error) fire_due_timers();
  });
}

void Loop::fire_due_timers() {
  alarm_ = Instant::min();
  // Timers that these set wait for the next round, so I/O gets its turn.
  const Instant round = now();
  while (next_deadline().value_or(Instant::max()) <= round) fire_next();
  alarm_ = Instant::max();
  wake_at(next_deadline().value_or(Instant::max()));
}

}  // namespace panelfleet
