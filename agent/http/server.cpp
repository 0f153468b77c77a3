#include "http/server.hpp"

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <list>
#include <optional>

#include "core/text.hpp"
#include "http/beast_request.hpp"

namespace panelfleet::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

std::string head_of(const Response& response) {
  const auto code = static_cast<unsigned>(response.status);
  const std::string_view reason = beast::obsolete_reason(beast::int_to_status(code));
  std::string head =
      fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\n", code, reason, response.type);
  for (const auto& [name, value] : response.headers) head += fmt::format("{}: {}\r\n", name, value);
  return head + "\r\n";
}

// Its pending reads and writes keep it alive. Once closed it no longer touches the server.
class HttpConnection final : public Responder, public std::enable_shared_from_this<HttpConnection> {
 public:
  HttpConnection(tcp::socket socket, Clock& clock, const ServerOptions& options,
                 const Server::Handler& handler)
      : socket_(std::move(socket)), deadline_(clock), options_(options), handler_(handler) {
    error_code ignored;
    std::ignore = socket_.set_option(tcp::no_delay(true), ignored);
    peer_ = socket_.remote_endpoint(ignored).address().to_string();
  }

  void await_request() {
    stage_ = Stage::reading;
    close_after(options_.limits.request_time);
    parser_.emplace();
    parser_->header_limit(options_.limits.header_bytes);
    parser_->body_limit(std::numeric_limits<uint64_t>::max());  // Until the path is known.
    beast::async_read_header(socket_, input_, *parser_,
                             [self = shared_from_this()](error_code error, size_t) {
                               if (self->open()) self->on_header(error);
                             });
  }

  void send(Response response) override {
    if (!open()) return;
    if (response.status != Status::not_modified) {
      response.headers["Content-Length"] = std::to_string(response.body.size());
    }
    stage_ = Stage::finishing;
    write_start(std::move(response));
  }

  void begin(Response response) override {
    if (!open()) return;
    keep_alive_ = false;
    stage_ = head_only_ ? Stage::finishing : Stage::streaming;
    write_start(std::move(response));
    close_when_client_does();
  }

  void write(std::string_view bytes) override {
    if (stage_ != Stage::streaming) return;
    waiting_ += bytes;
    flush();
  }

  void end() override {
    if (stage_ != Stage::streaming) return;
    stage_ = Stage::finishing;
    flush();
  }

  bool open() const override { return stage_ != Stage::closed; }
  size_t backlog() const override { return sending_.size() - sent_ + waiting_.size(); }
  bool idle() const { return stage_ == Stage::reading || stage_ == Stage::lingering; }

  void close() {
    stage_ = Stage::closed;
    deadline_.cancel();
    error_code ignored;
    std::ignore = socket_.close(ignored);
  }

 private:
  enum class Stage { reading, handling, streaming, finishing, lingering, closed };

  size_t body_limit() const {
    const std::string_view target = parser_->get().target();
    const auto& by_path = options_.limits.body_bytes_by_path;
    const auto own = by_path.find(target.substr(0, target.find('?')));
    return own != by_path.end() ? own->second : options_.limits.body_bytes;
  }

  void on_header(error_code error) {
    if (!error && parser_->content_length().value_or(0) > body_limit()) {
      error = beast::error::body_limit;
    }
    if (error || parser_->is_done()) {
      on_request(error);
      return;
    }
    parser_->body_limit(body_limit());  // For a body in chunks, which states no length.
    beast::async_read(socket_, input_, *parser_,
                      [self = shared_from_this()](error_code outcome, size_t) {
                        if (self->open()) self->on_request(outcome);
                      });
  }

  void on_request(error_code error) {
    keep_alive_ = !error && parser_->keep_alive();
    head_only_ = !error && parser_->get().method() == beast::verb::head;
    if (error) {
      refuse(error);
      return;
    }
    stage_ = Stage::handling;
    close_after(options_.limits.response_time);
    Request request = to_request(parser_->release(), peer_);
    if (head_only_) request.method = "GET";
    handler_(request, shared_from_this());
  }

  void refuse(error_code error) {
    const Limits& limits = options_.limits;
    if (error == beast::error::body_limit) {
      send(refusal(Status::payload_too_large,
                   fmt::format("The limit for a request is {} KiB.", body_limit() / 1024)));
    } else if (error == beast::error::header_limit) {
      send(refusal(Status::headers_too_large,
                   fmt::format("The limit for headers is {} KiB.", limits.header_bytes / 1024)));
    } else if (error == beast::error::end_of_stream) {
      close();
    } else {
      send(refusal(Status::bad_request, "This port speaks plain HTTP, and that was not."));
    }
  }

  void write_start(Response response) {
    response.headers.insert(options_.headers.begin(), options_.headers.end());
    if (!keep_alive_) response.headers["Connection"] = "close";
    waiting_ = head_of(response);
    if (!head_only_) waiting_ += response.body;
    flush();
  }

  void flush() {
    if (writing_) return;
    if (sent_ == sending_.size()) {
      sending_ = std::exchange(waiting_, {});
      sent_ = 0;
    }
    if (sending_.empty()) {
      on_flushed();
      return;
    }
    writing_ = true;
    close_after(options_.limits.response_time);
    socket_.async_write_some(asio::buffer(sending_) + sent_,
                             [self = shared_from_this()](error_code error, size_t count) {
                               self->writing_ = false;
                               self->sent_ += count;
                               if (error) self->close();
                               if (self->open()) self->flush();
                             });
  }

  void on_flushed() {
    if (stage_ == Stage::streaming) {
      deadline_.cancel();
    } else if (keep_alive_) {
      await_request();
    } else {
      // Closing with input unread would reset the connection and lose the response.
      stage_ = Stage::lingering;
      error_code ignored;
      std::ignore = socket_.shutdown(tcp::socket::shutdown_send, ignored);
      close_after(options_.limits.request_time);
      close_when_client_does();
    }
  }

  void close_when_client_does() {
    if (std::exchange(discarding_, true)) return;
    socket_.async_read_some(input_.prepare(4096),
                            [self = shared_from_this()](error_code error, size_t) {
                              self->discarding_ = false;
                              if (error) self->close();
                              if (self->open()) self->close_when_client_does();
                            });
  }

  void close_after(Duration time) {
    deadline_.after(time, [this] { close(); });
  }

  tcp::socket socket_;
  Timer deadline_;
  const ServerOptions& options_;
  const Server::Handler& handler_;
  std::string peer_;
  Stage stage_ = Stage::handling;

  boost::beast::flat_buffer input_;
  std::optional<beast::request_parser<beast::string_body>> parser_;
  bool keep_alive_ = false;
  bool head_only_ = false;
  bool discarding_ = false;

  std::string sending_;
  size_t sent_ = 0;
  std::string waiting_;
  bool writing_ = false;
};

class BeastServer final : public Server {
 public:
  BeastServer(Loop& loop, ServerOptions options, Handler handler)
      : loop_(loop),
        options_(std::move(options)),
        handler_(std::move(handler)),
        acceptor_(loop.io()),
        accept_retry_(loop) {
    const Endpoint& listen = options_.listen;
    const tcp::endpoint endpoint =
        *tcp::resolver(loop.io()).resolve(listen.host, std::to_string(listen.port)).begin();
    acceptor_ = tcp::acceptor(loop.io(), endpoint);
    await_client();
  }

  ~BeastServer() override {
    for (const auto& connection : connections_) connection->close();
  }

  uint16_t port() const override { return acceptor_.local_endpoint().port(); }

 private:
  void await_client() {
    acceptor_.async_accept(
        [this, alive = std::weak_ptr(alive_)](error_code error, tcp::socket socket) {
          if (alive.expired()) return;
          if (error) {  // Out of descriptors, most likely.
            accept_retry_.after(100ms, [this] { await_client(); });
            return;
          }
          admit(std::move(socket));
          await_client();
        });
  }

  // When full, the oldest connection that is not being served makes room. If there is none, the
  // newcomer is dropped.
  void admit(tcp::socket socket) {
    std::erase_if(connections_, [](const auto& connection) { return !connection->open(); });
    if (connections_.size() >= options_.limits.connections) {
      const auto idle = std::ranges::find_if(connections_, &HttpConnection::idle);
      if (idle == connections_.end()) return;
      (*idle)->close();
    }
    connections_.push_back(
        std::make_shared<HttpConnection>(std::move(socket), loop_, options_, handler_));
    connections_.back()->await_request();
  }

  Loop& loop_;
  ServerOptions options_;
  Handler handler_;
  tcp::acceptor acceptor_;
  Timer accept_retry_;
  std::list<std::shared_ptr<HttpConnection>> connections_;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
};

}  // namespace

Expected<std::unique_ptr<Server>> Server::create(Loop& loop, ServerOptions options,
                                                 Handler handler) {
  const std::string address = to_string(options.listen);
  try {
    return std::make_unique<BeastServer>(loop, std::move(options), std::move(handler));
  } catch (const boost::system::system_error& error) {
    return fail("cannot listen on {}: {}", address, error.code().message());
  }
}

}  // namespace panelfleet::http
