#include "line/transport.hpp"

#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/serial_port.hpp>

#include "line/pin_transport.hpp"
#include "line/telnet_transport.hpp"
#include "loop/loop.hpp"

namespace panelfleet::line {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
using Executor = asio::io_context::executor_type;
using Socket = asio::basic_stream_socket<tcp, Executor>;

// One opening of a stream. Asio's handlers keep it alive, so they may outlive the transport.
template <class Stream>
class OpenStream : public std::enable_shared_from_this<OpenStream<Stream>> {
 public:
  OpenStream(Loop& loop, Transport::Listener& listener)
      : loop_(loop), stream_(loop.io().get_executor()), listener_(&listener) {}

  Stream& stream() { return stream_; }
  bool closed() const { return listener_ == nullptr; }

  void begin() {
    if (closed()) return;
    read();
    listener_->on_open();
  }

  // A request is a few bytes and only one is ever under way, so a write that would block means that
  // the stream is stuck.
  void write(protocol::ByteView bytes) {
    // `send` skips the file layer, which is a twentieth of a poll.
    const int descriptor = stream_.native_handle();
    const ssize_t written = std::is_same_v<Stream, Socket>
                                ? ::send(descriptor, bytes.data(), bytes.size(), 0)
                                : ::write(descriptor, bytes.data(), bytes.size());
    if (written == std::ssize(bytes)) return;
    const std::error_code error(written < 0 ? errno : EAGAIN, std::system_category());
    fail_soon("cannot write: " + error.message());
  }

  void fail(std::string reason) {
    if (Transport::Listener* listener = close()) listener->on_closed(std::move(reason));
  }

  void fail_soon(std::string reason) {
    loop_.post([self = this->shared_from_this(), why = std::move(reason)] { self->fail(why); });
  }

  Transport::Listener* close() {
    error_code ignored;
    std::ignore = stream_.close(ignored);
    return std::exchange(listener_, nullptr);
  }

 private:
  void read() {
    stream_.async_read_some(
        asio::buffer(buffer_), [self = this->shared_from_this()](error_code error, size_t size) {
          if (error) {
            self->fail(error == asio::error::eof ? "closed by the other end" : error.message());
            return;
          }
          if (!self->closed()) self->listener_->on_bytes({self->buffer_.data(), size});
          if (!self->closed()) self->read();
        });
  }

  Loop& loop_;
  Stream stream_;
  Transport::Listener* listener_;
  std::array<uint8_t, 256> buffer_{};
};

template <class Stream>
class StreamTransport : public Transport {
 public:
  ~StreamTransport() override { StreamTransport::close(); }

  void write(protocol::ByteView bytes) override { connection_->write(bytes); }

  void close() override {
    if (connection_) std::exchange(connection_, nullptr)->close();
  }

 protected:
  explicit StreamTransport(Loop& loop) : loop_(loop) {}

  Loop& loop() { return loop_; }

  std::shared_ptr<OpenStream<Stream>> replace_stream(Listener& listener) {
    close();
    connection_ = std::make_shared<OpenStream<Stream>>(loop_, listener);
    return connection_;
  }

 private:
  Loop& loop_;
  std::shared_ptr<OpenStream<Stream>> connection_;
};

class TcpTransport final : public StreamTransport<Socket> {
 public:
  TcpTransport(Loop& loop, Endpoint endpoint)
      : StreamTransport(loop), endpoint_(std::move(endpoint)) {}

  void open(Listener& listener) override {
    const auto connection = replace_stream(listener);
    // Asio resolves on one thread, where a dead name server would hold up plain addresses too.
    error_code is_a_name;
    const auto address = asio::ip::make_address(endpoint_.host, is_a_name);
    if (is_a_name) {
      resolve(connection);
    } else {
      connect(connection, {address, endpoint_.port});
    }
  }

  std::string peer() const override { return peer_; }

 private:
  using Shared = std::shared_ptr<OpenStream<Socket>>;

  void resolve(const Shared& connection) {
    // Destroying the resolver of an earlier attempt takes that lookup off Asio's queue.
    resolver_.emplace(loop().io());
    resolver_->async_resolve(
        endpoint_.host, std::to_string(endpoint_.port), tcp::resolver::numeric_service,
        [this, connection](error_code error, const tcp::resolver::results_type& found) {
          if (connection->closed()) return;
          if (error) {
            connection->fail("cannot look up the name: " + error.message());
            return;
          }
          // Panels speak IPv4, whatever else their name stands for.
          tcp::endpoint chosen = *found.begin();
          for (const tcp::endpoint endpoint : found) {
            if (!chosen.address().is_v4()) chosen = endpoint;
          }
          connect(connection, chosen);
        });
  }

  void connect(const Shared& connection, const tcp::endpoint& endpoint) {
    peer_ = endpoint.address().to_string();
    connection->stream().async_connect(endpoint, [connection](error_code error) {
      if (!error) std::ignore = connection->stream().set_option(tcp::no_delay(true), error);
      if (error) {
        connection->fail("cannot connect: " + error.message());
      } else {
        connection->begin();
      }
    });
  }

  Endpoint endpoint_;
  std::optional<tcp::resolver> resolver_;
  std::string peer_;
};

class SerialPort : public asio::basic_serial_port<Executor> {
 public:
  using basic_serial_port::basic_serial_port;

  // The kernel's exclusive mode stops every program from opening it, except those of root. The
  // advisory lock stops root's too, if they ask.
  bool take_exclusively() {
    taken_ = flock(native_handle(), LOCK_EX | LOCK_NB) == 0;
    if (taken_) ioctl(native_handle(), TIOCEXCL);
    return taken_;
  }

  // The mode would otherwise last as long as anything has the port open, or its other end.
  error_code close(error_code& error) {
    if (std::exchange(taken_, false)) ioctl(native_handle(), TIOCNXCL);
    std::ignore = basic_serial_port::close(error);
    return error;
  }

 private:
  bool taken_ = false;
};

class SerialTransport final : public StreamTransport<SerialPort> {
 public:
  SerialTransport(Loop& loop, std::string path, unsigned baud)
      : StreamTransport(loop), path_(std::move(path)), baud_(baud) {}

  void open(Listener& listener) override {
    const auto connection = replace_stream(listener);
    if (const auto opened = set_up(connection->stream())) {
      loop().post([connection] { connection->begin(); });
    } else {
      connection->fail_soon("cannot open the port: " + opened.error());
    }
  }

  std::string peer() const override { return {}; }

 private:
  Expected<> set_up(SerialPort& port) const {
    constexpr std::string_view in_use = "another program is using it";
    try {
      port.open(path_);
      if (!port.take_exclusively()) return fail("{}", in_use);
      port.set_option(SerialPort::baud_rate(baud_));
      port.set_option(SerialPort::character_size(8));
      port.set_option(SerialPort::parity(SerialPort::parity::none));
      port.set_option(SerialPort::stop_bits(SerialPort::stop_bits::one));
      port.set_option(SerialPort::flow_control(SerialPort::flow_control::none));
    } catch (const boost::system::system_error& error) {
      if (error.code() == boost::system::errc::device_or_resource_busy) return fail("{}", in_use);
      const bool forbidden = error.code() == boost::system::errc::permission_denied;
      return fail("{}{}", error.code().message(),
                  forbidden ? "; add this user to the group dialout" : "");
    }
    tcflush(port.native_handle(), TCIFLUSH);
    return {};
  }

  std::string path_;
  unsigned baud_;
};

}  // namespace

std::unique_ptr<Transport> make_transport(Loop& loop, const Address& address,
                                          const protocol::Framing& framing, unsigned baud,
                                          std::shared_ptr<Pin> pin) {
  if (address.kind == Address::Kind::serial) {
    return std::make_unique<SerialTransport>(loop, address.path, baud_or_usual(framing, baud));
  }
  const bool gateway = address.kind == Address::Kind::gateway;
  auto stream = std::make_unique<TelnetTransport>(
      loop, std::make_unique<TcpTransport>(loop, address.endpoint), gateway);
  if (gateway || framing.pin_login == nullptr) return stream;
  return std::make_unique<PinTransport>(loop, std::move(stream), *framing.pin_login,
                                        pin ? std::move(pin) : std::make_shared<Pin>());
}

}  // namespace panelfleet::line
