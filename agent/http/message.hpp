#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace panelfleet::http {

using Fields = std::map<std::string, std::string, std::less<>>;

struct Request {
  std::string method = "GET";
  std::string path = "/";
  Fields parameters;
  // By lower-case name.
  Fields headers;
  std::string body;
  // The IP address of the other end.
  std::string peer;
  // 10 for HTTP/1.0.
  unsigned version = 11;
  // In the order and the letter case in which they came.
  std::vector<std::string> header_names;

  // Both are empty if absent.
  std::string_view parameter(std::string_view name) const;
  std::string_view header(std::string_view name) const;
  std::string_view cookie(std::string_view name) const;
};

enum class Status {
  ok = 200,
  not_modified = 304,
  bad_request = 400,
  unauthorized = 401,
  forbidden = 403,
  not_found = 404,
  method_not_allowed = 405,
  payload_too_large = 413,
  unsupported_media_type = 415,
  misdirected_request = 421,
  too_many_requests = 429,
  headers_too_large = 431,
  bad_gateway = 502,
  service_unavailable = 503,
};

struct Response {
  Status status = Status::ok;
  std::string type = "text/plain; charset=utf-8";
  std::string body;
  Fields headers;
};

// A response that is one line of words for the user.
Response refusal(Status status, std::string_view words);

// The way back to one client. It may be kept, and is harmless once the client has gone.
class Responder {
 public:
  virtual ~Responder() = default;

  virtual void send(Response response) = 0;

  // Sends a response whose body goes on with each `write` until `end`.
  virtual void begin(Response response) = 0;
  virtual void write(std::string_view bytes) = 0;
  virtual void end() = 0;

  virtual bool open() const = 0;
  // The number of bytes that the client has not taken yet.
  virtual size_t backlog() const = 0;
};

// Reads `a=1&b=x%20y`.
Fields parse_parameters(std::string_view query);

}  // namespace panelfleet::http
