// The least that polling can cost: a bare epoll loop that reads power and source from iiyama panels
// once a second, and does nothing with the answers.
//
// Usage: benchmark_floor PORT...     one panel on each port of 127.0.0.1

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;
using Request = std::array<uint8_t, 9>;

constexpr Request get_power{0xA6, 0x01, 0x00, 0x00, 0x00, 0x03, 0x01, 0x19, 0xBC};
constexpr Request get_source{0xA6, 0x01, 0x00, 0x00, 0x00, 0x03, 0x01, 0xAD, 0x08};
// A reply's fifth byte counts the bytes that follow it.
constexpr size_t header_size = 5;

void require(bool ok, const char* what) {
  if (ok) return;
  std::perror(what);
  std::exit(1);
}

class Panel {
 public:
  explicit Panel(uint16_t port) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address{
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    require(connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0,
            "connect");
    const int on = 1;
    setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  }

  void watch(int epoll) {
    epoll_event event{.events = EPOLLIN, .data = {.ptr = this}};
    require(epoll_ctl(epoll, EPOLL_CTL_ADD, socket_, &event) == 0, "epoll_ctl");
  }

  void poll() {
    if (asked_ == nullptr) ask(get_power);
  }

  void receive() {
    const ssize_t count = recv(socket_, &reply_[filled_], reply_.size() - filled_, 0);
    require(count > 0, "recv");
    filled_ += count;
    if (filled_ < header_size || filled_ < header_size + reply_[header_size - 1]) return;
    filled_ = 0;
    if (asked_ == &get_power) {
      ask(get_source);
    } else {
      asked_ = nullptr;
    }
  }

 private:
  void ask(const Request& request) {
    asked_ = &request;
    require(send(socket_, request.data(), request.size(), 0) > 0, "send");
  }

  int socket_;
  const Request* asked_ = nullptr;
  std::array<uint8_t, 64> reply_{};
  size_t filled_ = 0;
};

void receive_until(int epoll, Clock::time_point deadline) {
  std::array<epoll_event, 256> events{};
  for (auto now = Clock::now(); now < deadline; now = Clock::now()) {
    const auto wait = std::chrono::ceil<std::chrono::milliseconds>(deadline - now);
    const int count =
        epoll_wait(epoll, events.data(), events.size(), static_cast<int>(wait.count()));
    for (int i = 0; i < count; ++i) static_cast<Panel*>(events[i].data.ptr)->receive();
  }
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<Panel> panels;
  for (const char* port : std::span(argv, argc).subspan(1)) {
    panels.emplace_back(static_cast<uint16_t>(std::strtoul(port, nullptr, 10)));
  }
  const int epoll = epoll_create1(0);
  for (Panel& panel : panels) panel.watch(epoll);

  for (auto next = Clock::now();;) {
    for (Panel& panel : panels) panel.poll();
    next += std::chrono::seconds(1);
    receive_until(epoll, next);
  }
}
