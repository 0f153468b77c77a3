#pragma once

#include "protocol/frame.hpp"

namespace panelfleet::protocol {

// The client's side of one connection to a gateway that may speak telnet (RFC 854), as those in
// RFC 2217 mode do too. It does if its very first bytes negotiate a well-known option, which no
// frame of a panel can be taken for. Otherwise all bytes pass unchanged.
//
// It asks for binary mode both ways. It refuses RFC 2217's option, so the gateway keeps its own
// baud rate.
class Telnet {
 public:
  // Takes the stream, however it is split.
  Decoded decode(ByteView bytes);
  Bytes encode(ByteView data) const;

  bool spoken() const { return dialect_ == Dialect::telnet; }
  // Whether the gateway has said all that `encode` depends on.
  bool settled() const;

 private:
  enum class Dialect { unknown, raw, telnet };
  // What the next byte is.
  enum class Expect { data, data_after_cr, command, option, parameter, parameter_command };
  enum class Agreement { no, asked, yes };

  // The options in one direction.
  struct Side {
    uint8_t agree;
    uint8_t refuse;
    Agreement binary = Agreement::no;
    Agreement no_go_ahead = Agreement::no;
  };

  void recognize(uint8_t byte, Decoded& out);
  void take(uint8_t byte, Decoded& out);
  void take_command(uint8_t byte, Decoded& out);
  void negotiate(uint8_t verb, uint8_t option, Bytes& answer);

  Dialect dialect_ = Dialect::unknown;
  Bytes first_bytes_;
  Expect expect_ = Expect::data;
  uint8_t verb_ = 0;
  Side ours_{.agree = 0xFB, .refuse = 0xFC};    // WILL and WONT.
  Side theirs_{.agree = 0xFD, .refuse = 0xFE};  // DO and DONT.
};

}  // namespace panelfleet::protocol
