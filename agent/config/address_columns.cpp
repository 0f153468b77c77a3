#include "config/address_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "config/spelling.hpp"
#include "core/names.hpp"

namespace panelfleet::config {
namespace {

enum class AddressPart { none, port, monitor_id, serial_line, host, mac };

AddressPart part_named_by(const std::string& label) {
  const std::vector<std::string> words = split(id_from_name(label), "-_");
  const auto has = [&](const std::set<std::string>& wanted) {
    return std::ranges::any_of(words,
                               [&](const std::string& word) { return wanted.contains(word); });
  };
  if (has({"switch", "patch", "hdmi", "input", "display"}) && has({"port"}))
    return AddressPart::none;
  if (has({"default", "router", "player", "old", "switch"})) return AddressPart::none;
  if (has({"com", "comport", "tty", "gateway", "moxa", "nport"}) ||
      (has({"serial", "rs232", "rs"}) && has({"port", "server"}))) {
    return AddressPart::serial_line;
  }
  if (has({"port", "tcp", "tcpport", "portnummer"})) return AddressPart::port;
  if (has({"setid", "displayid"}) ||
      (has({"id", "no", "nr", "number", "address"}) &&
       has({"set", "monitor", "display", "device", "chain", "bus", "rs232", "rs"}))) {
    return AddressPart::monitor_id;
  }
  if (has({"mac"})) return AddressPart::mac;
  return has({"ip", "ipv4", "ipv6"}) ? AddressPart::host : AddressPart::none;
}

// Whether the panel would be reached otherwise if the cell were taken for that part.
bool contradicts(AddressPart part, const std::string& cell, const v1::Panel& panel) {
  if (is_blank(cell)) return false;
  const auto number = whole_number(cell);
  switch (part) {
    case AddressPart::port:
      return !panel.address().ends_with(fmt::format(":{}", number.value_or(0)));
    case AddressPart::monitor_id:
      return number && *number <= 255 && std::cmp_not_equal(*number, panel.monitor_id());
    case AddressPart::mac:
      return panel.mac().empty();
    case AddressPart::host:
    case AddressPart::serial_line:
      return !panel.address().contains(cell);
    case AddressPart::none:
      break;
  }
  return false;
}

std::string_view remedy_for(AddressPart part) {
  switch (part) {
    case AddressPart::port:
      return "if it is the TCP port, write HOST:PORT as the address or import the file; else head "
             "it 'Switch port' or 'Input'";
    case AddressPart::monitor_id:
      return "if it is the id set in the panel's menu, head it 'monitor_id'; else rename it";
    case AddressPart::mac:
      return "if it is the panel's MAC, head it 'mac'; else rename it";
    case AddressPart::serial_line:
      return "if the panel is on a serial line, write /dev/PORT or gateway://HOST:PORT as the "
             "address; else head it 'Default gateway' or rename it";
    default:
      return "if the panel is reached there, put that in the address; else rename it";
  }
}

}  // namespace

void adopt_port_column(InventoryTable& table, const ColumnChoices& choices) {
  constexpr int lowest_likely_port = 1024;
  Header& header = table.header;
  for (size_t i = 0; i < header.labels.size() && !header.columns.contains(Column::port); ++i) {
    if (part_named_by(header.labels[i]) != AddressPart::port) continue;
    const auto fits = [&](const CsvRow& row) {
      return i >= row.cells.size() || is_blank(row.cells[i]) ||
             whole_number(row.cells[i]) >= lowest_likely_port;
    };
    if (choice_for(header.row.cells[i], choices) || !std::ranges::all_of(table.rows, fits))
      continue;
    header.columns[Column::port] = i;
    header.labels[i].clear();
  }
}

std::vector<std::string> unread_address_columns(const Header& header,
                                                std::span<const v1::Panel> panels,
                                                const ColumnChoices& choices) {
  std::vector<std::string> warnings;
  for (size_t i = 0; i < header.labels.size(); ++i) {
    const std::string& label = header.labels[i];
    const AddressPart part = part_named_by(label);
    if (part == AddressPart::none || choice_for(header.row.cells[i], choices)) continue;
    const auto differs = [&](const v1::Panel& panel) {
      return panel.labels().contains(label) && contradicts(part, panel.labels().at(label), panel);
    };
    if (std::ranges::none_of(panels, differs)) continue;
    warnings.push_back(
        fmt::format("{} looks like part of the address, but is only kept as a label; {}",
                    header.describe(i), remedy_for(part)));
  }
  return warnings;
}

}  // namespace panelfleet::config
