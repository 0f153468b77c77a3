#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "cli/profiles.hpp"
#include "cli/subcommands.hpp"
#include "config/file.hpp"
#include "core/json.hpp"
#include "core/text.hpp"
#include "loop/loop.hpp"
#include "simulator/demo.hpp"
#include "simulator/simulator.hpp"

namespace panelfleet::cli {
namespace {

struct SimulateFlags {
  std::vector<std::string> profiles;
  unsigned count = 0;
  unsigned chain = 1;
  std::string medium = "lan";
  std::string fleet_file;
  std::vector<std::string> dump_files;
  std::string boot;
  std::string inventory_file;
  std::string profiles_folder;
  bool json = false;
  bool control = false;
};

void simulate_add_uniform(v1::SimulatedFleet& plan, const SimulateFlags& flags) {
  const size_t count = flags.count > 0 ? flags.count : flags.chain * flags.profiles.size();
  for (size_t i = 0; i < count; ++i) {
    const size_t line = i / flags.chain;
    auto& member = *plan.add_panels();
    member.set_profile(flags.profiles[line % flags.profiles.size()]);
    member.set_medium(flags.medium);
    member.set_line(fmt::format("line-{}", line + 1));
    member.add_tags("simulated");
  }
}

Expected<v1::SimulatedFleet> simulate_plan(const SimulateFlags& flags) {
  v1::SimulatedFleet plan = simulator::demo_fleet();
  if (!flags.fleet_file.empty()) {
    const auto text = config::read_file(flags.fleet_file);
    if (!text) return std::unexpected(text.error());
    plan.clear_panels();
    v1::SimulatedFleet described;
    const auto parsed = from_json(*text, described);
    if (!parsed) return fail("{}: {}", flags.fleet_file, parsed.error());
    plan.MergeFrom(described);
    if (plan.panels().empty()) return fail("{}: it lists no panels", flags.fleet_file);
  } else if (!flags.profiles.empty() || !flags.dump_files.empty()) {
    plan.clear_panels();
    simulate_add_uniform(plan, flags);
  }
  if (!flags.boot.empty()) {
    const auto boot = parse_duration(flags.boot);
    if (!boot || *boot > 24h) return fail("--boot: {}", boot ? "the limit is 24h" : boot.error());
    plan.set_boot_ms(static_cast<uint32_t>(boot->count()));
  }
  return plan;
}

// Adds the panels of a dump, on lines of the kinds on which they were recorded.
Expected<> simulate_add_dump(const std::string& file, const profiles::Catalog& catalog,
                             v1::SimulatedFleet& plan,
                             simulator::Simulator::Recordings& recordings) {
  const auto text = config::read_file(file, config::max_inventory_size);
  if (!text) return std::unexpected(text.error());
  const auto lines = simulator::read_dump(*text, catalog);
  if (!lines) return fail("{}: {}", file, lines.error());
  for (const auto& [kind, panels] : *lines) {
    const std::string line = fmt::format("line-{}", plan.panels_size() + 1);
    for (const simulator::Recording& recording : panels) {
      auto& member = *plan.add_panels();
      member.set_id(fmt::format("panel-{}", plan.panels_size()));
      member.set_profile(recording.profile->name());
      member.set_monitor_id(recording.monitor_id);
      member.set_line(line);
      if (kind == Address::Kind::serial) member.set_medium("serial");
      if (kind == Address::Kind::gateway) member.set_medium("gateway");
      member.add_tags("simulated");
      recordings[member.id()] = recording;
    }
  }
  return {};
}

void simulate_print(std::string_view text) {
  fmt::print("{}", text);
  std::fflush(stdout);
}

Expected<> simulate_announce(const simulator::Simulator& fleet, const SimulateFlags& flags) {
  const std::string inventory = fleet.inventory();
  if (!flags.inventory_file.empty() &&
      !(std::ofstream(flags.inventory_file) << inventory).flush()) {
    return fail("cannot write {}", flags.inventory_file);
  }
  if (flags.json) {
    v1::SimulatorReady ready;
    ready.mutable_panels()->Assign(fleet.rows().begin(), fleet.rows().end());
    ready.set_inventory(inventory);
    ready.set_wake_on_lan(to_string(fleet.wake_on_lan()));
    simulate_print(to_json(ready) + "\n");
    return {};
  }
  if (flags.inventory_file.empty()) simulate_print(inventory);
  fmt::print(stderr, "Simulating {} until Ctrl-C. Their wake_on_lan.address is {}.\n",
             counted(fleet.rows().size(), "panel"), to_string(fleet.wake_on_lan()));
  return {};
}

void simulate_obey(simulator::Simulator& fleet, std::string_view line) {
  if (trim(line).empty()) return;
  v1::SimulatorRequest request;
  v1::SimulatorReply reply;
  if (const auto parsed = from_json(line, request)) {
    reply = fleet.control(request);
  } else {
    reply.set_error(parsed.error());
  }
  simulate_print(to_json(reply) + "\n");
}

// On a thread of its own, since Asio would make standard input non-blocking for all who share it.
void simulate_read_requests(const std::stop_token& stop, Loop& loop, simulator::Simulator& fleet) {
  std::string pending;
  std::array<char, 4096> buffer{};
  while (!stop.stop_requested()) {
    pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
    if (poll(&input, 1, 100) <= 0) continue;
    const ssize_t size = read(STDIN_FILENO, buffer.data(), buffer.size());
    pending.append(size > 0 ? std::string_view(buffer.data(), size) : "\n");
    for (size_t end = pending.find('\n'); end != std::string::npos; end = pending.find('\n')) {
      loop.post([&fleet, line = pending.substr(0, end)] { simulate_obey(fleet, line); });
      pending.erase(0, end + 1);
    }
    if (size <= 0) break;
  }
  loop.stop();
}

Expected<> simulate_in(const std::filesystem::path& folder, const SimulateFlags& flags) {
  const auto catalog = profiles::Catalog::load(flags.profiles_folder);
  if (!catalog) return std::unexpected(catalog.error());
  auto plan = simulate_plan(flags);
  if (!plan) return std::unexpected(plan.error());
  simulator::Simulator::Recordings recordings;
  for (const std::string& file : flags.dump_files) {
    if (auto added = simulate_add_dump(file, *catalog, *plan, recordings); !added) return added;
  }

  Loop loop;
  loop.on_signals({SIGINT, SIGTERM, SIGHUP}, [&] { loop.stop(); });
  const auto fleet = simulator::Simulator::serve(loop, *catalog, *plan, folder, recordings);
  if (!fleet) return std::unexpected(fleet.error());
  if (auto announced = simulate_announce(**fleet, flags); !announced) return announced;

  std::jthread reader;
  if (flags.control) {
    reader = std::jthread(simulate_read_requests, std::ref(loop), std::ref(**fleet));
  }
  loop.run();
  return {};
}

Exit simulate(const SimulateFlags& flags) {
  const auto folder = std::filesystem::temp_directory_path() / ("panelfleet-" + random_hex(8));
  std::filesystem::create_directory(folder);
  const Expected<> done = simulate_in(folder, flags);
  std::filesystem::remove(folder);
  return done ? Exit::done : report_error(Exit::bad_input, done.error());
}

}  // namespace

void add_simulate(CLI::App& app) {
  auto flags = std::make_shared<SimulateFlags>();
  CLI::App& command =
      *app.add_subcommand("simulate", "Serve simulated panels on TCP ports and pseudo-terminals");
  auto* profile = command.add_option("--profile", flags->profiles,
                                     "Profiles or models to serve, instead of the demo fleet");
  profile->delimiter(',')->type_name("NAME");
  command.add_option("--count", flags->count, "How many panels")
      ->check(CLI::Range(1, 50'000))
      ->needs(profile);
  command.add_option("--chain", flags->chain, "How many panels on each line")
      ->check(CLI::Range(1, 255))
      ->needs(profile);
  command.add_option("--medium", flags->medium, "How the lines are reached")
      ->check(CLI::IsMember({"lan", "serial", "gateway"}))
      ->needs(profile);
  auto* fleet =
      command.add_option("--fleet", flags->fleet_file, "A JSON file that describes each panel")
          ->type_name("FILE")
          ->excludes(profile);
  command.add_option("--play", flags->dump_files, "Be the panels that `probe --dump` recorded")
      ->type_name("FILE")
      ->excludes(profile, fleet);
  command.add_option("--boot", flags->boot, "How long a panel takes to start (default 2s)")
      ->type_name("DURATION");
  command.add_option("--inventory", flags->inventory_file, "Write the inventory here")
      ->type_name("FILE");
  add_profiles_folder_flag(command, flags->profiles_folder);
  command.add_flag("--json", flags->json, "Print inventory and Wake-on-LAN address as JSON");
  command.add_flag("--control", flags->control,
                   "Take faults and changes as JSON lines on standard input");
  command.footer(R"(Examples:
  panelfleet simulate --inventory panels.csv        then: panelfleet up panels.csv
  panelfleet simulate --profile iiyama-classic --count 1000
  panelfleet simulate --profile neovo-qx --chain 25 --medium serial
  panelfleet simulate --play report.txt
  panelfleet simulate --control                     then type:
    {"panel":"lobby-1","faults":{"silent":true}})");
  on_run(command, [flags] { return simulate(*flags); });
}

}  // namespace panelfleet::cli
