#pragma once

#include <functional>
#include <memory>

#include "core/address.hpp"
#include "http/message.hpp"
#include "loop/loop.hpp"

namespace panelfleet::http {

struct Limits {
  uint32_t header_bytes = 16 * 1024;
  size_t body_bytes = size_t{256} * 1024;
  // In place of `body_bytes`, for the paths that take uploads.
  std::map<std::string, size_t, std::less<>> body_bytes_by_path;
  // For a whole request to arrive, so that a trickle cannot hold a connection.
  Duration request_time = 10s;
  // For the handler to begin its response, and for the client to take each part of it.
  Duration response_time = 120s;
  size_t connections = 256;
};

struct ServerOptions {
  Endpoint listen;
  // Added to every response that does not have them itself.
  Fields headers;
  Limits limits;
};

// A small HTTP/1.1 server. Destroying it closes every connection.
class Server {
 public:
  using Handler = std::function<void(const Request&, const std::shared_ptr<Responder>&)>;

  static Expected<std::unique_ptr<Server>> create(Loop& loop, ServerOptions options,
                                                  Handler handler);
  virtual ~Server() = default;

  virtual uint16_t port() const = 0;
};

}  // namespace panelfleet::http
