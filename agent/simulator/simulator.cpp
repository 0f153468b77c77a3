#include "simulator/simulator.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/descriptors.hpp"
#include "core/text.hpp"
#include "loop/loop.hpp"
#include "simulator/chain.hpp"
#include "simulator/port.hpp"

namespace panelfleet::simulator {

struct Simulator::Line {
  Line(Clock& clock, Address::Kind kind)
      : chain(clock, {.medium = kind == Address::Kind::lan ? profiles::Medium::lan
                                                           : profiles::Medium::serial,
                      // About what a short frame takes at 9600 baud.
                      .latency = kind == Address::Kind::lan ? 0ms : 10ms,
                      .on_bytes = [this](protocol::ByteView bytes) { port->write(bytes); },
                      .on_hang_up = [this] { port->hang_up(); },
                      .on_reachable = [this] { port->set_reachable(chain.reachable()); }}),
        address{.kind = kind} {}

  Port::Events port_events() {
    Port::Events events{.on_connect = [this] { chain.connect(); },
                        .on_bytes = [this](protocol::ByteView bytes) { chain.receive(bytes); }};
    if (chain.leaves_connections_deaf()) {
      events.on_deaf_bytes = [this](protocol::ByteView bytes) { chain.receive_from_deaf(bytes); };
    }
    return events;
  }

  Chain chain;
  Address address;
  std::unique_ptr<Port> port;
};

namespace {

Expected<Address::Kind> kind_of(const std::string& medium) {
  if (medium.empty() || medium == "lan") return Address::Kind::lan;
  if (medium == "serial") return Address::Kind::serial;
  if (medium == "gateway") return Address::Kind::gateway;
  return fail("{} is not a medium; use lan, serial or gateway", quote(medium));
}

Expected<uint8_t> monitor_id_on(const Chain& chain, const profiles::Profile& profile,
                                size_t wanted) {
  const size_t id = wanted != 0 ? wanted : profile.framing().min_monitor_id + chain.panels().size();
  const uint8_t highest = profile.framing().max_monitor_id;
  if (id > highest) return fail("{} has monitor ids up to {}", profile.name(), highest);
  for (const auto& other : chain.panels()) {
    if (other->monitor_id() == id) return fail("{} has the same monitor id", other->id());
    if (other->profile().framing() != profile.framing()) {
      return fail("it cannot share a line with {}, whose protocol differs", other->id());
    }
  }
  return static_cast<uint8_t>(id);
}

std::string csv_cell(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

}  // namespace

Simulator::Simulator(Loop& loop, std::filesystem::path folder, Duration boot_time)
    : loop_(loop), folder_(std::move(folder)), boot_time_(boot_time) {}

Simulator::~Simulator() = default;

Expected<std::unique_ptr<Simulator>> Simulator::serve(Loop& loop, const profiles::Catalog& catalog,
                                                      const v1::SimulatedFleet& plan,
                                                      const std::filesystem::path& folder,
                                                      const Recordings& recordings) {
  // A line takes two: one to listen, and one to talk.
  const auto allowed = raise_open_file_limit(2 * static_cast<size_t>(plan.panels_size()));
  if (!allowed) return std::unexpected(allowed.error());
  std::unique_ptr<Simulator> simulator(
      new Simulator(loop, std::filesystem::absolute(folder), Duration(plan.boot_ms())));
  auto listener = listen_for_wake(loop, [&by_mac = simulator->by_mac_](const Mac& mac) {
    if (const auto found = by_mac.find(mac); found != by_mac.end()) found->second->wake_on_lan();
  });
  if (!listener) return std::unexpected(listener.error());
  simulator->wake_listener_ = std::move(*listener);

  for (Member member : plan.panels()) {
    if (member.id().empty()) member.set_id(fmt::format("panel-{}", simulator->rows_.size() + 1));
    if (member.line().empty()) member.set_line(member.id());
    const auto added = simulator->add(member, catalog, recordings);
    if (!added) return fail("simulated panel {}: {}", quote(member.id()), added.error());
  }
  return simulator;
}

Expected<> Simulator::add(const Member& member, const profiles::Catalog& catalog,
                          const Recordings& recordings) {
  if (!is_name(member.id()) || !is_name(member.line())) {
    return fail("an id or a line is 1 to 64 of a-z, 0-9, _ and -");
  }
  if (slots_.contains(member.id())) return fail("its id is used twice");
  const profiles::Profile* profile = catalog.find(member.profile());
  if (profile == nullptr) {
    return fail("there is no profile {}; `panelfleet profiles` lists them",
                quote(member.profile()));
  }
  const auto kind = kind_of(member.medium());
  if (!kind) return std::unexpected(kind.error());
  auto& line = lines_[member.line()];
  if (!line) line = std::make_unique<Line>(loop_, *kind);
  const auto monitor_id = monitor_id_on(line->chain, *profile, member.monitor_id());
  if (!monitor_id) return std::unexpected(monitor_id.error());

  SimulatedPanel::Options options{
      .id = member.id(), .monitor_id = *monitor_id, .boot_time = boot_time_};
  if (recordings.contains(member.id())) options.recording = recordings.at(member.id());
  SimulatedPanel& panel = line->chain.add(*profile, std::move(options));
  if (!member.pin().empty()) {
    if (auto required = line->chain.require_pin(member.pin()); !required) return required;
  }
  if (auto opened = line->port ? Expected<>() : open(*line, member); !opened) return opened;
  by_mac_[panel.mac()] = &panel;

  v1::Panel& row = rows_.emplace_back();
  row.set_id(member.id());
  row.set_name(member.name());
  row.set_profile(profile->name());
  row.set_address(to_string(line->address));
  row.set_monitor_id(*monitor_id);
  *row.mutable_tags() = member.tags();
  const bool lan = line->address.kind == Address::Kind::lan;
  if (lan && !member.unlisted_mac() && profile->find("mac_address") == nullptr) {
    row.set_mac(to_string(panel.mac()));
  }

  v1::SimulatorRequest start;
  *start.mutable_faults() = member.faults();
  *start.mutable_set() = member.set();
  if (fold(member.profile()) != profile->name() && profile->find("model") != nullptr) {
    start.mutable_set()->insert({"model", text_value(member.profile())});
  }
  return control(slots_[member.id()] = PanelSlot{.line = line.get(), .panel = &panel}, start);
}

Expected<> Simulator::open(Line& line, const Member& first) const {
  if (first.port() > UINT16_MAX) return fail("{} is not a port", first.port());
  const Endpoint where{.host = first.host().empty() ? "127.0.0.1" : first.host(),
                       .port = static_cast<uint16_t>(first.port())};
  const Address::Kind kind = line.address.kind;
  auto port = kind == Address::Kind::serial
                  ? open_terminal(loop_, folder_ / ("tty-" + first.line()), line.port_events())
                  : open_tcp_port(loop_, where, line.port_events());
  if (!port) return std::unexpected(port.error());
  line.port = std::move(*port);
  line.address = line.port->address();
  line.address.kind = kind;
  return {};
}

std::string Simulator::inventory() const {
  std::string csv = "id,name,profile,address,monitor_id,tags,mac\n";
  for (const v1::Panel& row : rows_) {
    csv += fmt::format("{},{},{},{},{},{},{}\n", row.id(), csv_cell(row.name()), row.profile(),
                       csv_cell(row.address()), row.monitor_id(), fmt::join(row.tags(), ";"),
                       row.mac());
  }
  return csv;
}

Endpoint Simulator::wake_on_lan() const { return wake_listener_->endpoint(); }

v1::SimulatorReply Simulator::control(const v1::SimulatorRequest& request) {
  v1::SimulatorReply reply;
  if (!request.swap_with().empty()) {
    if (const auto swapped = swap_addresses(request.panel(), request.swap_with()); !swapped) {
      reply.set_error(swapped.error());
      return reply;
    }
  }
  for (const v1::Panel& row : rows_) {
    if (!request.panel().empty() && request.panel() != row.id()) continue;
    const PanelSlot& slot = slots_.at(row.id());
    if (const auto done = control(slot, request); !done) {
      reply.set_error(fmt::format("{}: {}", row.id(), done.error()));
      return reply;
    }
    v1::SimulatorReply::Truth& truth = *reply.add_panels() = slot.panel->truth();
    truth.set_dropped_packets(slot.line->chain.dropped_packets());
    truth.set_wrong_pins(slot.line->chain.wrong_pins());
    truth.set_connections(slot.line->chain.connections());
  }
  if (reply.panels().empty()) reply.set_error("there is no panel " + quote(request.panel()));
  return reply;
}

Expected<> Simulator::swap_addresses(const std::string& one, const std::string& other) {
  if (one.empty()) return fail("swap_with needs a panel");
  for (const std::string& id : {one, other}) {
    if (!slots_.contains(id)) return fail("there is no panel {}", quote(id));
    if (slots_.at(id).line->address.kind != Address::Kind::lan) {
      return fail("{} is not on the LAN, so it has no address to swap", id);
    }
  }
  Line& first = *slots_.at(one).line;
  Line& second = *slots_.at(other).line;
  if (&first == &second) return fail("{} and {} have the same address", one, other);

  std::swap(first.port, second.port);
  std::swap(first.address, second.address);
  for (Line* line : {&first, &second}) {
    line->port->hang_up();
    line->port->set_events(line->port_events());
    line->port->set_reachable(line->chain.reachable());
  }
  return {};
}

Expected<> Simulator::control(const PanelSlot& slot, const v1::SimulatorRequest& request) {
  Chain& chain = slot.line->chain;
  if (request.has_faults()) {
    slot.panel->faults().MergeFrom(request.faults());
    chain.review();
  }
  // By name, with the year and month ahead of the day that must fit them.
  const std::map<std::string, Value, std::greater<>> values(request.set().begin(),
                                                            request.set().end());
  for (const auto& [name, value] : values) {
    if (auto changed = slot.panel->change(name, value); !changed) return changed;
  }
  if (request.skip_seconds() > 0) {
    slot.panel->skip_clock(std::chrono::seconds(request.skip_seconds()));
  }
  if (request.has_mains()) slot.panel->set_mains(request.mains());
  if (request.has_plugged()) chain.plug(request.plugged());
  if (request.hang_up()) chain.hang_up();
  if (request.alert() == v1::PanelState::ALERT_UNSPECIFIED) return {};
  return chain.push_alert(*slot.panel, request.alert());
}

}  // namespace panelfleet::simulator
