#include "loop/worker_thread.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/thread_pool.hpp>

namespace panelfleet {

WorkerThread::WorkerThread() : pool_(std::make_unique<boost::asio::thread_pool>(1)) {}

WorkerThread::~WorkerThread() = default;

void WorkerThread::post(std::move_only_function<void()> job) {
  boost::asio::post(*pool_, std::move(job));
}

void WorkerThread::stop() {
  pool_->stop();
  pool_->join();
}

}  // namespace panelfleet
