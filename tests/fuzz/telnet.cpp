#include "protocol/telnet.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

using protocol::Bytes;
using protocol::Decoded;
using protocol::Telnet;

Decoded decode_bytewise(Telnet& client, const Bytes& bytes) {
  Decoded all;
  for (const uint8_t& byte : bytes) {
    const auto [data, answer] = client.decode({&byte, 1});
    all.data.insert(all.data.end(), data.begin(), data.end());
    all.answer.insert(all.answer.end(), answer.begin(), answer.end());
  }
  return all;
}

}  // namespace

void telnet(std::string_view input) {
  const Bytes bytes(input.begin(), input.end());
  Telnet whole;
  Telnet split;
  const Decoded at_once = whole.decode(bytes);
  const Decoded in_pieces = decode_bytewise(split, bytes);
  require(at_once.data == in_pieces.data && at_once.answer == in_pieces.answer,
          "splitting changes nothing");
  require(at_once.answer.size() <= bytes.size() + 6, "it says no more than it hears");
  if (at_once.answer.empty() && whole.settled()) {
    require(at_once.data == bytes && whole.encode(bytes) == bytes, "a raw line is left alone");
  }

  // The input as data, after a gateway has agreed to binary mode both ways, or to neither.
  for (const Bytes& opening :
       {Bytes{0xFF, 0xFB, 0, 0xFF, 0xFD, 0}, Bytes{0xFF, 0xFC, 0, 0xFF, 0xFE, 0}}) {
    Telnet client;
    client.decode(opening);
    require(client.decode(client.encode(bytes)).data == bytes, "any data comes through");
  }
}

}  // namespace panelfleet::fuzz
