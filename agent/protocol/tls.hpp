#pragma once

#include <memory>
#include <optional>

#include "protocol/frame.hpp"

struct ssl_st;

namespace panelfleet::protocol {

// One end of a TLS connection, without its I/O. Panels have self-signed certificates and old
// libraries, so the client checks no certificate and takes any version.
class Tls {
 public:
  enum class Role { client, server };

  // A client's first words are in the output at once.
  explicit Tls(Role role);

  // Takes the stream, however it is split, and returns its plain text. Nothing if it is broken
  // or has ended.
  std::optional<Bytes> read(ByteView bytes);
  // Does nothing before the handshake is over.
  void write(ByteView plain);
  // What is to be sent to the other end.
  Bytes take_output();

  bool established() const;

 private:
  std::unique_ptr<ssl_st, void (*)(ssl_st*)> ssl_;
};

}  // namespace panelfleet::protocol
