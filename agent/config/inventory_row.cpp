#include "config/inventory_row.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "config/spelling.hpp"
#include "core/address.hpp"
#include "core/text.hpp"
#include "profiles/catalog.hpp"

namespace panelfleet::config {
namespace {

// What people type in a cell that does not apply.
bool is_blank(std::string_view cell) { return cell.empty() || cell == "-" || fold(cell) == "n/a"; }

Expected<std::string> read_id(std::string_view cell) {
  std::string id = fold(without_zero_fraction(cell));
  if (is_name(id)) return id;
  const std::string example = id_from_name(cell);
  return fail("{} cannot be an id; use 1 to 64 of a-z, 0-9, _ and -, such as '{}'", quote(cell),
              example.empty() ? "lobby-1" : example);
}

Expected<const profiles::Profile*> read_profile(std::string_view cell,
                                                const profiles::Catalog& catalog) {
  if (const auto* profile = catalog.find(cell)) return profile;
  std::vector<std::string> names;
  for (const auto* profile : catalog.all()) names.push_back(profile->name());
  if (cell.empty()) return fail("the profile is missing; use one of {}", fmt::join(names, ", "));
  return fail("{} is not a profile or a known model; {}", quote(cell), suggest(cell, names));
}

// Such a name would pass for a host's.
bool is_bare_port_name(std::string_view cell) {
  std::string stem = fold(cell);
  stem.erase(stem.find_last_not_of("0123456789") + 1);
  return stem == "com" || stem == "ttys" || stem == "ttyusb" || stem == "ttyacm";
}

Expected<std::string> read_address(std::string_view cell, uint16_t default_port) {
  if (is_blank(cell)) {
    return fail("the address is missing; write HOST[:PORT], /dev/PORT or gateway://HOST:PORT");
  }
  if (is_bare_port_name(cell) || cell.contains('\n')) {
    return fail("{} is not an address; for a serial port write its path, such as /dev/ttyUSB0",
                quote(cell));
  }
  auto address = parse_address(cell, default_port);
  if (!address) return std::unexpected(address.error());
  address->path = std::filesystem::path(address->path).lexically_normal();
  return to_string(*address);
}

Expected<uint32_t> read_monitor_id(std::string_view cell, uint32_t highest) {
  const int id = is_blank(cell) ? 1 : whole_number(cell).value_or(0);
  if (id >= 1 && std::cmp_less_equal(id, highest)) return id;
  return fail("{} is not a monitor id; use the number from 1 to {} that the panel's menu shows",
              quote(cell), highest);
}

Expected<uint32_t> read_baud(std::string_view cell) {
  constexpr std::array rates{1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200};
  if (is_blank(cell)) return 0;
  // No rate has a fraction, so any other mark in one groups its thousands.
  const size_t point = cell.find_last_of(".,");
  const bool fraction = point != std::string_view::npos && cell.size() - point <= 3 &&
                        cell.find_first_not_of('0', point + 1) == std::string_view::npos;
  std::string digits(fraction ? cell.substr(0, point) : cell);
  std::erase_if(digits, [](char c) { return std::string_view(".,' ").contains(c); });
  const int baud = whole_number(digits).value_or(0);
  if (std::ranges::find(rates, baud) != rates.end()) return baud;
  return fail("{} is not a baud rate; use one of {}", quote(cell), fmt::join(rates, ", "));
}

Expected<std::string> read_mac(std::string_view cell) {
  if (is_blank(cell)) return "";
  const auto mac = parse_mac(cell);
  if (!mac) return std::unexpected(mac.error());
  return to_string(*mac);
}

// No name, since a wake cannot wait for a name server.
Expected<std::string> read_wake_address(std::string_view cell) {
  constexpr uint16_t discard_port = 9;
  if (is_blank(cell)) return "";
  const auto endpoint = parse_endpoint(cell, discard_port);
  in_addr address{};
  if (endpoint && inet_pton(AF_INET, endpoint->host.c_str(), &address) == 1) {
    return to_string(*endpoint);
  }
  return fail(
      "{} is not an IPv4 address with or without a port; write the broadcast address of the "
      "panel's subnet, such as 192.0.2.255",
      quote(cell));
}

}  // namespace

template <class T>
T InventoryRow::or_unset(Column column, Expected<T> value) const {
  if (value) return std::move(*value);
  report(column, value.error());
  return T{};
}

v1::Panel InventoryRow::to_panel(const profiles::Catalog& catalog) const {
  v1::Panel panel;
  read_identity(panel);
  read_connection(panel, catalog);
  read_tags(panel);
  read_labels(panel);
  return panel;
}

std::string_view InventoryRow::cell(Column column) const {
  const auto place = header_.columns.find(column);
  if (place == header_.columns.end() || place->second >= row_.cells.size()) return {};
  return row_.cells[place->second];
}

void InventoryRow::report(Column column, std::string_view problem) const {
  const auto place = header_.columns.find(column);
  const std::string where =
      place == header_.columns.end()
          ? ""
          : fmt::format(", column {} ({})", column_letters(place->second),
                        fmt::join(split(header_.row.cells[place->second], " \n"), " "));
  problems_.add(row_.line, fmt::format("row {}{}: {}", row_.number, where, problem));
}

void InventoryRow::read_identity(v1::Panel& panel) const {
  panel.set_name(fmt::format("{}", fmt::join(split(cell(Column::name), " \t\n"), " ")));
  if (!cell(Column::id).empty()) {
    panel.set_id(or_unset(Column::id, read_id(cell(Column::id))));
  } else if (panel.name().empty()) {
    report(header_.columns.contains(Column::id) ? Column::id : Column::name,
           "the panel has neither an id nor a name; give it one");
  } else {
    panel.set_id(id_from_name(panel.name()));
    if (panel.id().empty()) {
      report(Column::name, fmt::format("no id can be made from {}; give one in a column 'id'",
                                       quote(panel.name())));
    }
  }
}

void InventoryRow::read_connection(v1::Panel& panel, const profiles::Catalog& catalog) const {
  const auto* profile = or_unset(Column::profile, read_profile(cell(Column::profile), catalog));
  if (profile != nullptr) panel.set_profile(profile->name());

  // Without a profile, any port will do to check the address.
  const uint16_t port = profile != nullptr ? profile->tcp_port() : 1;
  panel.set_address(or_unset(Column::address, read_address(cell(Column::address), port)));

  const uint32_t highest = profile != nullptr ? protocol::max_monitor_id(profile->framing()) : 255;
  panel.set_monitor_id(
      or_unset(Column::monitor_id, read_monitor_id(cell(Column::monitor_id), highest)));
  panel.set_baud(or_unset(Column::baud, read_baud(cell(Column::baud))));
  panel.set_mac(or_unset(Column::mac, read_mac(cell(Column::mac))));
  panel.set_wake_address(
      or_unset(Column::wake_address, read_wake_address(cell(Column::wake_address))));
}

void InventoryRow::read_tags(v1::Panel& panel) const {
  if (is_blank(cell(Column::tags))) return;
  for (const std::string& written : split(without_zero_fraction(cell(Column::tags)), ";,|\n")) {
    const std::string tag = fold(written);
    if (!is_name(tag)) {
      report(Column::tags,
             fmt::format("{} cannot be a tag; use 1 to 64 of a-z, 0-9, _ and -, with ; between "
                         "tags, as in 'lobby;ground-floor'",
                         quote(written)));
    } else if (std::ranges::find(panel.tags(), tag) == panel.tags().end()) {
      panel.add_tags(tag);
    }
  }
}

void InventoryRow::read_labels(v1::Panel& panel) const {
  for (size_t i = 0; i < row_.cells.size(); ++i) {
    const bool headed = i < header_.labels.size() && !header_.row.cells[i].empty();
    if (row_.cells[i].empty() || (headed && header_.labels[i].empty())) continue;
    const std::string label = headed ? header_.labels[i] : "column_" + fold(column_letters(i));
    (*panel.mutable_labels())[label] = row_.cells[i];
  }
}

}  // namespace panelfleet::config
