#include "config/inventory_row.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "config/address_cell.hpp"
#include "config/spelling.hpp"
#include "core/address.hpp"
#include "core/names.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

Expected<std::string> read_id(std::string_view cell) {
  std::string id = fold(without_zero_fraction(cell));
  if (is_name(id)) return id;
  const std::string example = id_from_name(cell);
  return fail("{} cannot be an id; use 1 to 64 of a-z, 0-9, _ and -, such as '{}'", quote(cell),
              example.empty() ? "lobby-1" : example);
}

// Without a profile, any id that some family has will do.
Expected<uint32_t> read_monitor_id(std::string_view cell, const profiles::Profile* profile) {
  const int lowest = profile != nullptr ? profile->framing().min_monitor_id : 0;
  const int highest = profile != nullptr ? profile->framing().max_monitor_id : UINT8_MAX;
  if (is_blank(cell)) return profile != nullptr ? lowest : 1;
  const int id = whole_number(cell).value_or(-1);
  if (id >= lowest && id <= highest) return id;
  return fail("{} is not a monitor id; use the number from {} to {} that the panel's menu shows",
              quote(cell), lowest, highest);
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
  const int baud = whole_number(cell.contains('+') ? cell : digits).value_or(0);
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
      "{} is not an IPv4 address with or without a port, and is not used; write the broadcast "
      "address of the panel's subnet, such as 192.0.2.255",
      quote(cell));
}

Expected<std::optional<uint16_t>> read_port(std::string_view cell) {
  if (is_blank(cell)) return std::nullopt;
  const int port = whole_number(cell).value_or(0);
  if (port >= 1 && port <= UINT16_MAX) return static_cast<uint16_t>(port);
  return fail("{} is not a port; use a number from 1 to 65535", quote(cell));
}

// The kind of an error: its words after the cell that it quotes.
std::string_view without_quoted_cell(std::string_view error) {
  const size_t end = error.starts_with('\'') ? error.find("' ") : std::string_view::npos;
  return end == std::string_view::npos ? error : error.substr(end, error.find(';', end) - end);
}

// Reads `120`, `120 W`, `85,5` and `1,200`. The column is a label too, so other text is no error.
std::optional<double> read_watts(std::string_view cell) {
  constexpr double max_watts = 1'000'000;
  std::string text = fold(cell);
  text = trim(std::string_view(text).substr(0, text.find('w')));
  const std::string unit = fold(fold(cell).substr(text.size()));
  if (!unit.empty() && unit != "w" && unit != "watt" && unit != "watts") return std::nullopt;
  // No lit panel draws 1.2 W, so the mark in `1.200` groups thousands.
  if (const size_t mark = text.find_first_of(".,"); mark != std::string::npos) {
    text.replace(mark, 1, mark == 1 && text.size() == 5 ? "" : ".");
  }
  double watts = 0;
  const char* const end = text.data() + text.size();
  const bool is_number = std::from_chars(text.data(), end, watts).ptr == end;
  return is_number && watts > 0 && watts <= max_watts ? std::optional(watts) : std::nullopt;
}

}  // namespace

ProfileFinder::ProfileFinder(const profiles::Catalog& catalog,
                             const std::map<std::string, std::string>& chosen)
    : catalog_(catalog) {
  for (const auto& [model, profile] : chosen) {
    known_[fold(plain_words(model))] = {.profile = catalog.find(profile)};
  }
}

profiles::Catalog::Match ProfileFinder::find(std::string_view written) {
  const auto [place, fresh] = known_.try_emplace(fold(plain_words(written)));
  if (fresh) place->second = catalog_.match(written);
  return place->second;
}

template <class T>
T InventoryRow::or_unset(Column column, Expected<T> value) const {
  if (value) return std::move(*value);
  report(column, without_quoted_cell(value.error()), value.error());
  return T{};
}

InventoryRow::Reading InventoryRow::read(ProfileFinder& profiles, const v1::Panel& base) const {
  const size_t earlier_problems = problems_.count();
  Reading reading{.panel = base};
  read_identity(reading.panel);
  const profiles::Profile* profile = read_profile(profiles, base);
  reading.panel.set_profile(profile != nullptr ? profile->name() : "");
  read_address(reading, profile);
  read_line_settings(reading.panel, profile);
  read_tags(reading.panel);
  read_labels(reading.panel);
  reading.sound = problems_.count() == earlier_problems && profile != nullptr;
  return reading;
}

std::string_view InventoryRow::cell(Column column) const {
  return has(column) ? cell_at(header_.columns.at(column)) : std::string_view();
}

std::string_view InventoryRow::cell_at(size_t index) const {
  return index < row_.cells.size() ? row_.cells[index] : std::string_view();
}

RowRemark InventoryRow::remark(Column column, std::string_view cause, std::string text) const {
  return {.line = row_.line,
          .row = row_.number,
          .column = has(column) ? header_.describe(header_.columns.at(column)) : "",
          .text = std::move(text),
          .cause = std::string(cause)};
}

void InventoryRow::report(Column column, std::string_view cause, std::string problem) const {
  problems_.add(remark(column, cause, std::move(problem)));
}

void InventoryRow::warn(Column column, std::string_view cause, std::string warning) const {
  problems_.warn(remark(column, cause, std::move(warning)));
}

void InventoryRow::read_identity(v1::Panel& panel) const {
  if (has(Column::name)) panel.set_name(plain_words(cell(Column::name)));
  if (!cell(Column::id).empty()) {
    panel.set_id(or_unset(Column::id, read_id(cell(Column::id))));
  } else if (panel.name().empty() && panel.id().empty()) {
    report(has(Column::id) ? Column::id : Column::name, "nameless",
           "the panel has neither an id nor a name; give it one");
  }
}

const profiles::Profile* InventoryRow::read_profile(ProfileFinder& profiles,
                                                    const v1::Panel& base) const {
  if (!has(Column::profile)) return profiles.catalog().find(base.profile());
  const std::string_view written = cell(Column::profile);
  const auto [profile, guessed] = profiles.find(written);
  // What the site already uses for this panel is better than a guess, or none.
  const auto* present = profiles.catalog().find(base.profile());
  if (present != nullptr && !written.empty() &&
      (profile == nullptr || (guessed && profile->framing() == present->framing()))) {
    if (present != profile) {
      warn(Column::profile, fold(written) + present->name(),
           fmt::format("no profile lists {}, so the panel stays on {}", quote(written),
                       present->name()));
    }
    return present;
  }
  if (guessed) {
    warn(Column::profile, fold(written),
         fmt::format("{} is a guess for {}, from its family; if the panel's readings prove right, "
                     "name that profile in its row",
                     profile->name(), quote(written)));
  }
  if (profile != nullptr) return profile;

  std::vector<std::string> names;
  for (const auto* known : profiles.catalog().all()) names.push_back(known->name());
  report(Column::profile, "model " + fold(written),
         written.empty()
             ? fmt::format("the profile is missing; use one of {}", fmt::join(names, ", "))
             : fmt::format("{} is not a profile or a known model; {}", quote(written),
                           suggest(written, names)));
  return nullptr;
}

void InventoryRow::read_address(Reading& reading, const profiles::Profile* profile) const {
  if (!has(Column::address)) return;
  const std::string_view written = cell(Column::address);
  // Without a profile, any port will do to check the address.
  const AddressCell read =
      or_unset(Column::address,
               read_address_cell(written, or_unset(Column::port, read_port(cell(Column::port))),
                                 profile != nullptr ? profile->tcp_port() : 1));
  if (!read.assumption.empty()) {
    warn(Column::address, read.assumption, fmt::format("{} {}", quote(written), read.assumption));
  }
  if (read.placeholder && !reading.panel.address().empty()) {
    warn(Column::address, "placeholder ignored",
         fmt::format("{} is a placeholder, so the panel keeps its address", quote(written)));
    return;
  }
  reading.placeholder = read.placeholder;
  reading.panel.set_address(read.address);
}

void InventoryRow::read_line_settings(v1::Panel& panel, const profiles::Profile* profile) const {
  // An id that is kept must still suit the profile.
  const bool kept = !has(Column::monitor_id) && !panel.profile().empty() && panel.monitor_id() > 0;
  const std::string monitor_id(kept ? std::to_string(panel.monitor_id())
                                    : cell(Column::monitor_id));
  panel.set_monitor_id(or_unset(Column::monitor_id, read_monitor_id(monitor_id, profile)));

  if (has(Column::baud)) panel.set_baud(or_unset(Column::baud, read_baud(cell(Column::baud))));
  if (const std::string_view mac = cell(Column::mac); !is_blank(mac) && is_placeholder(mac)) {
    warn(Column::mac, "placeholder",
         fmt::format("{} is a placeholder, and is not used as a MAC", quote(mac)));
  } else if (has(Column::mac)) {
    panel.set_mac(or_unset(Column::mac, read_mac(mac)));
  }
  if (has(Column::wake_address)) {
    // Only a warning, since a file of release 0.1.0 may hold anything under this heading.
    const auto address = read_wake_address(cell(Column::wake_address));
    if (!address) warn(Column::wake_address, "wake address", address.error());
    panel.set_wake_address(address.value_or(""));
  }
}

void InventoryRow::read_tags(v1::Panel& panel) const {
  std::vector<size_t> columns = header_.further_tags;
  if (has(Column::tags)) {
    columns.insert(columns.begin(), header_.columns.at(Column::tags));
    panel.clear_tags();
  }
  for (const size_t index : columns) {
    if (is_blank(cell_at(index))) continue;
    for (const std::string& written :
         split(without_zero_fraction(cell_at(index)), tag_separators)) {
      const std::string tag = fold_tag(written);
      if (!is_name(tag)) {
        problems_.add(
            {.line = row_.line,
             .row = row_.number,
             .column = header_.describe(index),
             .text = fmt::format(
                 "{} cannot be a tag; use up to 64 Latin letters, digits and spaces, with "
                 "; between tags, as in 'Lobby; Ground floor'",
                 quote(written)),
             .cause = "no tag"});
      } else if (std::ranges::find(panel.tags(), tag) == panel.tags().end()) {
        panel.add_tags(tag);
      }
    }
  }
}

void InventoryRow::read_labels(v1::Panel& panel) const {
  for (const std::string& label : header_.labels) panel.mutable_labels()->erase(label);
  if (std::ranges::count(header_.labels, "watts") > 0) panel.clear_watts();
  for (size_t i = 0; i < row_.cells.size(); ++i) {
    const bool headed = i < header_.labels.size() && !header_.row.cells[i].empty();
    if (row_.cells[i].empty() || (headed && header_.labels[i].empty())) continue;
    const std::string label = headed ? header_.labels[i] : "column_" + fold(column_letters(i));
    (*panel.mutable_labels())[label] = row_.cells[i];
    if (label != "watts") continue;
    if (const auto watts = read_watts(row_.cells[i])) panel.set_watts(*watts);
  }
}

}  // namespace panelfleet::config
