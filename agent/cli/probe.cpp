#include "probe/probe.hpp"
#include "probe/anonymize.hpp"
#include "probe/dump.hpp"
#include "probe/open_connections.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <set>

#include "cli/output.hpp"
#include "cli/profiles.hpp"
#include "cli/subcommands.hpp"
#include "cli/troubleshooting.hpp"
#include "core/text.hpp"
#include "loop/loop.hpp"
#include "report/sheet.hpp"

namespace panelfleet::cli {
namespace {

struct ProbeFlags {
  std::vector<std::string> addresses;
  std::string ids;
  std::string profile;
  std::string profiles_folder;
  std::string timeout = "1s";
  unsigned baud = 0;
  bool dump = false;
  bool anonymous = false;
  bool json = false;
};

// An address as the user wrote it, and the lines that it stands for.
struct ProbeRequest {
  std::string text;
  std::set<std::string> lines;
};

struct ProbePlan {
  std::vector<ProbeRequest> requests;
  std::vector<probe::SearchTarget> targets;
  probe::SearchOptions options;
  // The lines that are left alone.
  std::vector<probe::LineReport> in_use;
};

bool would_cut_off(const probe::SearchTarget& target, const probe::OpenConnections& connections) {
  const auto drops_older = [](const profiles::Profile* profile) {
    return profile->framing().newest_connection_wins;
  };
  return target.address.kind == Address::Kind::lan &&
         std::ranges::any_of(target.candidates, drops_older) &&
         connections.lead_to(target.address.endpoint);
}

Expected<ProbePlan> probe_plan(const ProbeFlags& flags, const profiles::Catalog& catalog) {
  const auto candidates = profiles_named(catalog, flags.profile);
  if (!candidates) return std::unexpected(candidates.error());
  const auto ids = probe::parse_monitor_ids(flags.ids);
  if (!ids) return fail("--ids: {}", ids.error());
  const auto timeout = parse_duration(flags.timeout);
  if (!timeout) return fail("--timeout: {}", timeout.error());
  if (*timeout < 50ms || *timeout > 1min) return fail("--timeout: it must be from 50ms to 1m");

  ProbePlan plan{.options = {.monitor_ids = *ids,
                             .baud = flags.baud,
                             .reply_timeout = *timeout,
                             .every_read = flags.dump,
                             .profile_is_known = !flags.profile.empty()}};
  const probe::OpenConnections connections;
  std::set<std::string> seen;
  for (const std::string& text : flags.addresses) {
    const auto targets = probe::parse_search_targets(text, *candidates);
    if (!targets) return std::unexpected(targets.error());
    ProbeRequest& request = plan.requests.emplace_back(ProbeRequest{.text = text});
    for (const probe::SearchTarget& target : *targets) {
      const std::string line = to_string(target.address);
      request.lines.insert(line);
      if (!seen.insert(line).second) continue;
      if (would_cut_off(target, connections)) {
        plan.in_use.push_back({.address = target.address, .open_error = "it was left alone"});
      } else {
        plan.targets.push_back(target);
      }
    }
  }
  return plan;
}

// One line that is rewritten on a terminal, and a line for each tenth anywhere else.
class ProbeMeter {
 public:
  explicit ProbeMeter(size_t total) : total_(total) {}

  void asking(const Address& address, uint8_t id) const {
    if (!terminal_) return;
    fmt::print(stderr, "\r\033[K{} of {} done; asking {:.45} id {}", done_, total_,
               to_string(address), id);
  }

  void done(const probe::LineReport& outcome) {
    if (terminal_) fmt::print(stderr, "\r\033[K");
    for (const probe::Finding& finding : outcome.findings) {
      fmt::print(stderr, "{}\n", probe::verdict(outcome.address, finding));
    }
    if (outcome.asks_for_pin) {
      fmt::print(stderr, "{}: {}\n", to_string(outcome.address), outcome.open_error);
    }
    ++done_;
    if (!terminal_ && done_ * 10 / total_ > (done_ - 1) * 10 / total_) {
      fmt::print(stderr, "{} of {} done\n", done_, total_);
    }
  }

 private:
  size_t total_;
  size_t done_ = 0;
  bool terminal_ = isatty(STDERR_FILENO) != 0;
};

// The address as a name, which stays the same from one probe to the next.
std::string probe_id(const Address& address, uint8_t monitor_id) {
  const bool serial = address.kind == Address::Kind::serial;
  std::string id = fold(serial ? std::filesystem::path(address.path).filename().string()
                               : to_string(address.endpoint));
  std::ranges::replace_if(id, [](char c) { return !is_name({&c, 1}); }, '-');
  constexpr size_t longest = 54;
  return fmt::format("panel-{}-{}", id.substr(id.size() - std::min(id.size(), longest)),
                     monitor_id);
}

void probe_print_rows(const std::vector<probe::LineReport>& outcomes, const ProbeFlags& flags) {
  report::Sheet sheet{
      .columns = {"id", "profile", "address", "monitor_id", "baud", "model", "serial_number"}};
  for (const probe::LineReport& outcome : outcomes) {
    for (const probe::Finding& finding : outcome.findings) {
      v1::Panel row;
      row.set_id(probe_id(outcome.address, finding.monitor_id));
      row.set_profile(probe::profile_names(finding));
      row.set_address(to_string(outcome.address));
      row.set_monitor_id(finding.monitor_id);
      if (outcome.address.kind == Address::Kind::serial) row.set_baud(flags.baud);
      auto& labels = *row.mutable_labels();
      if (!finding.model.empty()) labels["model"] = finding.model;
      if (!finding.serial_number.empty()) labels["serial_number"] = finding.serial_number;

      if (flags.json) print_json(row);
      sheet.rows.push_back({row.id(), row.profile(), row.address(),
                            std::to_string(row.monitor_id()),
                            row.baud() == 0 ? "" : std::to_string(row.baud()), finding.model,
                            finding.serial_number});
    }
  }
  if (!flags.json && !sheet.rows.empty()) fmt::print("{}", report::to_csv(sheet));
}

// Takes a copy, since the errors that follow name the true addresses.
void probe_print_dump(std::vector<probe::LineReport> outcomes, bool anonymous) {
  if (anonymous) probe::anonymize(outcomes);
  fmt::print("{}", probe::write_dump(outcomes));
}

// Why an address gave no panel, or nothing if it gave one.
std::optional<std::string> probe_failure(const ProbeRequest& request,
                                         const std::vector<probe::LineReport>& outcomes) {
  std::string open_error;
  bool opened = false;
  for (const probe::LineReport& outcome : outcomes) {
    if (!request.lines.contains(to_string(outcome.address))) continue;
    if (!outcome.findings.empty()) return std::nullopt;
    if (outcome.asks_for_pin) return "it asks for a PIN, so write its row yourself";
    opened |= outcome.open_error.empty();
    open_error = outcome.open_error;
  }
  if (!opened) return open_error;
  return "it is open, but no panel answers; switch the panel on, check that its menu allows "
         "control on this port, or try --ids, --baud or --timeout";
}

Exit run_probe(const ProbeFlags& flags) {
  const auto catalog = profiles::Catalog::load(flags.profiles_folder);
  if (!catalog) return report_error(Exit::bad_input, catalog.error());
  const auto plan = probe_plan(flags, *catalog);
  if (!plan) return report_error(Exit::bad_input, plan.error());

  const size_t lines = plan->targets.size();
  fmt::print(stderr, "Probing {}, with reads only.\n", counted(lines, "port"));
  for (const probe::LineReport& line : plan->in_use) {
    fmt::print(stderr,
               "{} is left alone: another program on this machine is connected to it, and would be "
               "cut off.\n",
               to_string(line.address));
  }
  ProbeMeter meter(lines);
  Loop loop;
  std::vector<probe::LineReport> outcomes = probe::search(
      loop, plan->targets, plan->options,
      {.on_asking = [&](const Address& address, uint8_t id) { meter.asking(address, id); },
       .on_done = [&](const probe::LineReport& outcome) { meter.done(outcome); }});
  outcomes.insert(outcomes.end(), plan->in_use.begin(), plan->in_use.end());
  flags.dump ? probe_print_dump(outcomes, flags.anonymous) : probe_print_rows(outcomes, flags);

  Exit status = Exit::done;
  for (const ProbeRequest& request : plan->requests) {
    if (const auto failure = probe_failure(request, outcomes)) {
      status =
          report_error(Exit::failed, fmt::format("No panel at {}: {}", request.text, *failure));
    }
  }
  if (status != Exit::done) point_to_troubleshooting({Symptom::no_answer});
  return status;
}

}  // namespace

void add_probe(CLI::App& app) {
  auto flags = std::make_shared<ProbeFlags>();
  CLI::App& command =
      *app.add_subcommand("probe", "Find panels with reads only, and print inventory rows");
  command
      .add_option("addresses", flags->addresses,
                  "Hosts, subnets, serial ports or gateway://HOST:PORT")
      ->type_name("ADDRESS")
      ->required();
  command
      .add_option(
          "--ids", flags->ids,
          fmt::format("The monitor ids to ask (default: upward until {} in a row are silent)",
                      probe::silent_ids_to_end))
      ->type_name("LIST");
  command.add_option("--profile", flags->profile, "Ask only as this profile")->type_name("NAME");
  add_profiles_folder_flag(command, flags->profiles_folder);
  command.add_option("--baud", flags->baud, "The speed of serial ports (default 9600)")
      ->check(CLI::IsMember({1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200}));
  command.add_option("--timeout", flags->timeout, "The wait for each reply (default 1s)")
      ->type_name("DURATION");
  auto* dump = command.add_flag("--dump", flags->dump, "Print every read with its raw bytes");
  command.add_flag("--anonymous", flags->anonymous, "Leave serial numbers and addresses out of it")
      ->needs(dump);
  command.add_flag("--json", flags->json, "Print one Panel a line")->excludes(dump);
  command.footer(R"(Examples:
  panelfleet probe 192.0.2.0/24 > panels.csv
  panelfleet probe /dev/ttyUSB0 --ids 1-25
  panelfleet probe --dump --anonymous 192.0.2.21 > report.txt

Stop the agent first: a serial port, and many panels, take one program at a time.)");
  on_run(command, [flags] { return run_probe(*flags); });
}

}  // namespace panelfleet::cli
