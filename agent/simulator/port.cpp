#include "simulator/port.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>

#include "core/log.hpp"
#include "loop/loop.hpp"

namespace panelfleet::simulator {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using asio::ip::udp;
using boost::system::error_code;
using boost::system::system_error;

// Asio's handlers may run after their owner has closed its descriptor, or is gone. They hold a weak
// pointer to a token that the owner drops then.
using Token = std::shared_ptr<const bool>;
Token fresh_token() { return std::make_shared<const bool>(); }

// Reads the descriptors that a port has open, and writes to the newest.
class StreamPort : public Port {
 public:
  void write(protocol::ByteView bytes) final {
    if (newest_) std::ignore = ::write(newest_->stream.native_handle(), bytes.data(), bytes.size());
  }

  void set_events(Events events) final { events_ = std::move(events); }

 protected:
  StreamPort(Loop& loop, Events events) : loop_(loop), events_(std::move(events)) {}

  void adopt(int descriptor) {
    constexpr size_t max_deaf = 4;
    if (newest_ && events_.on_deaf_bytes) deaf_.push_back(newest_);
    if (deaf_.size() > max_deaf) deaf_.erase(deaf_.begin());
    newest_ = std::make_shared<Connection>(loop_, descriptor);
    read(newest_);
    events_.on_connect();
  }

  void close() {
    newest_.reset();
    deaf_.clear();
  }

 private:
  struct Connection {
    Connection(Loop& loop, int descriptor) : stream(loop.io().get_executor(), descriptor) {}

    asio::posix::basic_stream_descriptor<asio::io_context::executor_type> stream;
    std::array<uint8_t, 128> buffer{};
  };

  void read(const std::shared_ptr<Connection>& connection) {
    connection->stream.async_read_some(
        asio::buffer(connection->buffer),
        [this, weak = std::weak_ptr(connection)](error_code error, size_t size) {
          const std::shared_ptr<Connection> open = weak.lock();
          if (!open) return;
          if (error) {
            if (open == newest_) newest_.reset();
            std::erase(deaf_, open);
            return;
          }
          (open == newest_ ? events_.on_bytes : events_.on_deaf_bytes)({open->buffer.data(), size});
          read(open);
        });
  }

  Loop& loop_;
  Events events_;
  std::shared_ptr<Connection> newest_;
  std::vector<std::shared_ptr<Connection>> deaf_;
};

class TcpPort final : public StreamPort {
 public:
  TcpPort(Loop& loop, const Endpoint& where, Events events)
      : StreamPort(loop, std::move(events)),
        acceptor_(loop.io()),
        pause_(loop),
        endpoint_(asio::ip::make_address(where.host), where.port) {
    bind(true);
  }

  Address address() const override {
    return {.endpoint = {.host = endpoint_.address().to_string(), .port = endpoint_.port()}};
  }

  void hang_up() override { close(); }

  void set_reachable(bool reachable) override {
    try {
      bind(reachable);
    } catch (const system_error& error) {
      log::error("the simulator lost port {}: {}", endpoint_.port(), error.code().message());
    }
  }

 private:
  // A socket that is bound and does not listen refuses connections, and keeps the port ours.
  void bind(bool listening) {
    listening_.reset();
    pause_.cancel();
    if (acceptor_.is_open()) acceptor_.close();
    acceptor_.open(endpoint_.protocol());
    acceptor_.set_option(tcp::acceptor::reuse_address(true));
    acceptor_.bind(endpoint_);
    endpoint_ = acceptor_.local_endpoint();
    if (!listening) return;
    acceptor_.listen();
    listening_ = fresh_token();
    accept();
  }

  void accept() {
    acceptor_.async_accept(
        [this, listening = std::weak_ptr(listening_)](error_code error, tcp::socket socket) {
          if (listening.expired()) return;
          if (error) {  // Out of descriptors, most likely.
            pause_.after(100ms, [this] { accept(); });
            return;
          }
          std::ignore = socket.set_option(tcp::no_delay(true), error);
          adopt(socket.release());
          accept();
        });
  }

  tcp::acceptor acceptor_;
  Timer pause_;
  tcp::endpoint endpoint_;
  Token listening_;
};

class Terminal final : public StreamPort {
 public:
  Terminal(Loop& loop, std::filesystem::path link, Events events)
      : StreamPort(loop, std::move(events)), link_(std::move(link)), watch_(loop) {}
  Terminal(const Terminal&) = delete;
  ~Terminal() override { unplug(); }

  Address address() const override { return {.kind = Address::Kind::serial, .path = link_}; }

  void hang_up() override {
    if (far_end_ >= 0) set_reachable(true);
  }

  void set_reachable(bool reachable) override {
    unplug();
    if (!reachable) return;
    if (const auto plugged = plug(); !plugged) log::error("{}", plugged.error());
  }

  Expected<> plug() {
    constexpr int flags = O_RDWR | O_NOCTTY | O_CLOEXEC;
    const int near_end = posix_openpt(flags);
    std::array<char, 64> name{};
    if (near_end >= 0 && unlockpt(near_end) == 0 &&
        ptsname_r(near_end, name.data(), name.size()) == 0) {
      // Held open, or the near end would fail whenever no program has the port.
      far_end_ = ::open(name.data(), flags);
    }
    termios mode{};
    if (far_end_ < 0 || tcgetattr(far_end_, &mode) != 0) {
      const std::error_code error(errno, std::system_category());
      ::close(near_end);
      return fail("cannot make a pseudo-terminal: {}", error.message());
    }
    cfmakeraw(&mode);
    tcsetattr(far_end_, TCSANOW, &mode);
    adopt(near_end);
    watch_for_dead_owner();

    std::error_code error;
    if (std::filesystem::is_symlink(link_, error)) std::filesystem::remove(link_, error);
    std::filesystem::create_symlink(name.data(), link_, error);
    if (error) return fail("cannot make {}: {}", link_.string(), error.message());
    return {};
  }

 private:
  // A real port leaves exclusive mode when its owner is killed, and a pseudo-terminal does not.
  void watch_for_dead_owner() {
    int exclusive = 0;
    ioctl(far_end_, TIOCGEXCL, &exclusive);
    if (exclusive != 0 && flock(far_end_, LOCK_EX | LOCK_NB) == 0) {
      ioctl(far_end_, TIOCNXCL);
      flock(far_end_, LOCK_UN);
    }
    watch_.after(100ms, [this] { watch_for_dead_owner(); });
  }

  void unplug() {
    if (far_end_ < 0) return;
    watch_.cancel();
    std::error_code ignored;
    if (std::filesystem::is_symlink(link_, ignored)) std::filesystem::remove(link_, ignored);
    ::close(std::exchange(far_end_, -1));
    close();
  }

  std::filesystem::path link_;
  Timer watch_;
  int far_end_ = -1;
};

// Six times FF, then sixteen times the MAC.
std::optional<Mac> mac_in_magic_packet(protocol::ByteView packet) {
  Mac mac{};
  if (packet.size() < 17 * mac.size()) return std::nullopt;
  std::ranges::copy(packet.subspan(mac.size(), mac.size()), mac.begin());
  for (size_t i = 0; i < 17 * mac.size(); ++i) {
    if (packet[i] != (i < mac.size() ? 0xFF : mac.at(i % mac.size()))) return std::nullopt;
  }
  return mac;
}

class UdpWakeListener final : public WakeListener {
 public:
  UdpWakeListener(Loop& loop, std::function<void(const Mac&)> on_wake)
      : socket_(loop.io(), udp::endpoint(asio::ip::address_v4::loopback(), 0)),
        on_wake_(std::move(on_wake)) {
    receive();
  }

  Endpoint endpoint() const override {
    return {.host = "127.0.0.1", .port = socket_.local_endpoint().port()};
  }

 private:
  void receive() {
    socket_.async_receive(asio::buffer(buffer_),
                          [this, open = std::weak_ptr(open_)](error_code, size_t size) {
                            if (open.expired()) return;
                            if (const auto mac = mac_in_magic_packet({buffer_.data(), size}))
                              on_wake_(*mac);
                            receive();
                          });
  }

  udp::socket socket_;
  std::function<void(const Mac&)> on_wake_;
  Token open_ = fresh_token();
  std::array<uint8_t, 256> buffer_{};
};

}  // namespace

Expected<std::unique_ptr<Port>> open_tcp_port(Loop& loop, const Endpoint& where,
                                              Port::Events events) {
  error_code invalid;
  if (!asio::ip::make_address(where.host, invalid).is_loopback() || invalid) {
    return fail("{} is not a loopback address; use one such as 127.0.0.1", where.host);
  }
  try {
    return std::make_unique<TcpPort>(loop, where, std::move(events));
  } catch (const system_error& error) {
    return fail("cannot listen on {}: {}", to_string(where), error.code().message());
  }
}

Expected<std::unique_ptr<Port>> open_terminal(Loop& loop, std::filesystem::path link,
                                              Port::Events events) {
  auto terminal = std::make_unique<Terminal>(loop, std::move(link), std::move(events));
  if (const auto plugged = terminal->plug(); !plugged) return std::unexpected(plugged.error());
  return terminal;
}

Expected<std::unique_ptr<WakeListener>> listen_for_wake(Loop& loop,
                                                        std::function<void(const Mac&)> on_wake) {
  try {
    return std::make_unique<UdpWakeListener>(loop, std::move(on_wake));
  } catch (const system_error& error) {
    return fail("cannot listen for Wake-on-LAN: {}", error.code().message());
  }
}

}  // namespace panelfleet::simulator
