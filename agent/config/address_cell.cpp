#include "config/address_cell.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <vector>

#include "config/spelling.hpp"
#include "core/address.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(decimal_digits) == std::string_view::npos;
}

// `ttyusb` for `ttyUSB0`, and `com` for `COM 3:`.
std::string port_name_stem(std::string_view text) {
  std::string stem = fold(text);
  stem.erase(stem.find_last_not_of("0123456789: ") + 1);
  stem.erase(0, stem.find_first_not_of("\\./"));
  return stem;
}

bool is_placeholder_host(const std::string& host) {
  if (is_placeholder(host) || host == "0.0.0.0") return true;
  const std::vector<std::string> parts = split(host, ".");
  const auto unknown = [](const std::string& part) {
    return part.find_first_not_of("0123456789xyzn?*_") == std::string::npos && !is_digits(part);
  };
  return parts.size() == 4 && std::ranges::any_of(parts, unknown) &&
         std::ranges::all_of(parts, [&](auto& part) { return unknown(part) || is_digits(part); });
}

// Strips what surrounds an address, step by step. What it does not understand it leaves in place,
// so that the address is then refused.
class AddressTidier {
 public:
  explicit AddressTidier(std::string_view cell) : text(plain_words(cell)) {
    drop_note();
    drop_caption();
    if (text.starts_with('/')) return;
    if (complete_serial_path()) return;
    text = fold(text);
    drop_scheme();
    join_port();
    drop_netmask();
    tidy_octets();
    if (gateway_) text = "gateway://" + text;
  }

  std::string text;
  std::string assumption;

 private:
  // `192.0.2.5 (reserved)`. A note that gives a port or an id is part of the address.
  void drop_note() {
    const size_t open = text.find_first_of("([", 1);
    if (open == std::string::npos || (!text.ends_with(')') && !text.ends_with(']'))) return;
    const std::string note = fold(text.substr(open + 1, text.size() - open - 2));
    const std::vector<std::string> words = split(note, " .:=#-0123456789");
    const bool numbered = note.find_first_of(decimal_digits) != std::string::npos;
    if (numbered && words == std::vector<std::string>{"port"}) {
      text = text.substr(0, open) + " " + note;
    } else if (!numbered || (!words.empty() && std::ranges::count(words, "id") == 0 &&
                             std::ranges::count(words, "port") == 0)) {
      text = std::string(trim(text.substr(0, open)));
    }
  }

  // `IP: 192.0.2.5`
  void drop_caption() {
    static const std::set<std::string> captions{"ip",      "ipv4", "address", "addr",
                                                "adresse", "host", "lan",     "static"};
    const size_t colon = text.find_first_of(":=");
    const size_t end = colon != std::string::npos ? colon : text.rfind(' ');
    for (const size_t at : {end, text.find(' ')}) {
      if (at == std::string::npos) continue;
      const std::vector<std::string> words = split(fold(text.substr(0, at)), " -.");
      if (words.empty() ||
          !std::ranges::all_of(words, [](auto& word) { return captions.contains(word); }))
        continue;
      text = std::string(trim(text.substr(at + 1)));
      return;
    }
  }

  bool complete_serial_path() {
    const std::string name = text.starts_with("dev/") ? text.substr(4) : text;
    const std::string stem = port_name_stem(name);
    if (!name.starts_with("tty") || stem.size() == name.size()) return false;
    for (const char* known : {"ttyS", "ttyUSB", "ttyACM"}) {
      if (stem != fold(known) || !is_digits(name.substr(stem.size()))) continue;
      text = fmt::format("/dev/{}{}", known, name.substr(stem.size()));
      return true;
    }
    return false;
  }

  void drop_scheme() {
    const size_t mark = text.find("://");
    if (mark == std::string::npos) return;
    const std::string scheme = text.substr(0, mark);
    const bool web = scheme == "http" || scheme == "https";
    gateway_ = scheme == "gateway";
    if (!web && !gateway_ && scheme != "tcp" && scheme != "telnet") return;
    text.erase(0, mark + 3);
    if (web || text.ends_with('/')) text.resize(std::min(text.find('/'), text.size()));

    const size_t colon = text.rfind(':');
    if (web && colon != std::string::npos && is_digits(text.substr(colon + 1))) {
      text.resize(colon);
      assumption =
          "names the port of a web page, which is left out; write HOST:PORT if the panel is "
          "controlled there";
    }
  }

  // `192.0.2.5, port 5000`
  void join_port() {
    const size_t word = text.rfind("port");
    if (word == std::string::npos || word == 0 ||
        !std::string_view(" ,;/").contains(text[word - 1]))
      return;
    const std::vector<std::string> rest = split(text.substr(word + 4), " :=");
    if (rest.size() != 1 || !is_digits(rest[0])) return;
    text = text.substr(0, text.find_last_not_of(" ,;/", word - 1) + 1) + ":" + rest[0];
  }

  // `192.0.2.5/24`, but not the subnet `192.0.2.0/24`.
  void drop_netmask() {
    const std::vector<std::string> parts = split(text, "/");
    if (parts.size() != 2 || parts[0].ends_with(".0") || parts[0].ends_with(".000")) return;
    const int bits = whole_number(parts[1]).value_or(0);
    if ((bits >= 8 && bits <= 32) || parts[1].starts_with("255.")) text = parts[0];
  }

  // Menus pad octets with zeros, and some keypads have a comma in place of the point.
  void tidy_octets() {
    const std::string host = text.substr(0, text.find(':'));
    std::vector<std::string> octets = split(host, ".,");
    const bool one_number = is_digits(host) && (host.size() == 11 || host.size() == 12);
    if (one_number) {
      const size_t first = host.size() - 9;
      octets = {host.substr(0, first), host.substr(first, 3), host.substr(first + 3, 3),
                host.substr(first + 6)};
    }
    const auto is_octet = [](const std::string& part) {
      return is_digits(part) && part.size() <= 3;
    };
    if (octets.size() != 4 || !std::ranges::all_of(octets, is_octet)) return;
    for (std::string& octet : octets) octet = std::to_string(std::stoi(octet));
    text = fmt::format("{}{}", fmt::join(octets, "."), text.substr(host.size()));
    if (one_number) {
      assumption =
          "is read as an IP address whose points a spreadsheet took for thousands; format the "
          "column as text";
    }
  }

  bool gateway_ = false;
};

Expected<Address> parse_with_port(const std::string& text, std::optional<uint16_t> port,
                                  uint16_t default_port) {
  auto address = parse_address(text, port.value_or(default_port));
  if (!port) return address;
  // A gateway has no default port.
  if (!address) {
    auto joined = parse_address(fmt::format("{}:{}", text, *port), 0);
    return joined ? joined : address;
  }
  if (address->kind == Address::Kind::serial || address->endpoint.port == *port) return address;
  return fail("{} has another port than the row's column for it; keep one of the two", quote(text));
}

}  // namespace

Expected<AddressCell> read_address_cell(std::string_view cell, std::optional<uint16_t> port,
                                        uint16_t default_port) {
  if (is_blank(cell)) {
    return fail("the address is missing; write HOST[:PORT], /dev/PORT or gateway://HOST:PORT");
  }
  const AddressTidier tidied(cell);
  const bool host_and_port = parse_endpoint(cell, 0).has_value();
  if (port_name_stem(tidied.text) == "com" && !cell.starts_with('/') && !host_and_port) {
    return fail(
        "{} is what Windows calls a serial port; write its path on the agent's machine, such "
        "as /dev/ttyUSB0, or gateway://HOST:PORT",
        quote(cell));
  }

  // What is an address as it stands is taken as it stands, but a port's name is no host's.
  AddressCell read;
  auto address = parse_with_port(std::string(cell), port, default_port);
  const bool bare_port_name =
      tidied.text.starts_with('/') && !cell.starts_with('/') && !host_and_port;
  if (cell.starts_with('/') && cell.contains('\n')) {
    return fail("{} is not the path of a serial port; write it on one line", quote(cell));
  }
  if (cell.starts_with('/') && cell.contains(" (")) {
    read.assumption = "is taken whole as a path; put notes in a column of their own";
  }
  if (!address || bare_port_name) {
    address = parse_with_port(tidied.text, port, default_port);
    read.assumption = tidied.assumption;
  }
  if (!address && is_placeholder_host(tidied.text)) return AddressCell{.placeholder = true};
  if (!address) return std::unexpected(address.error());

  address->path = std::filesystem::path(address->path).lexically_normal();
  read.address = to_string(*address);
  read.placeholder =
      address->kind != Address::Kind::serial && is_placeholder_host(address->endpoint.host);
  return read;
}

}  // namespace panelfleet::config
