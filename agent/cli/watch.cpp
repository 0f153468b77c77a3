#include <csignal>
#include <deque>

#include "cli/output.hpp"
#include "cli/records.hpp"
#include "core/log.hpp"
#include "core/target.hpp"
#include "core/text.hpp"
#include "report/reports.hpp"

namespace panelfleet::cli {
namespace {

struct WatchFlags {
  SelectionFlags selection;
  bool json = false;
  ConnectionFlags connection;
};

// Prints each site's events once and in order, asking for those that did not arrive.
class Watch {
 public:
  Watch(const Destination& destination, v1::Target target, bool json)
      : target_(std::move(target)),
        json_(json),
        hint_(destination.hint),
        connection_(
            loop_, destination.mqtt,
            {.only_site = destination.site,
             .topics = {.panels = true},
             .on_connection = [this](const Expected<>& connected) { on_connection(connected); },
             .on_event = [this](v1::Event event) { receive(std::move(event)); }}) {
    connection_.fleet().listen([this](const bus::Topic& topic) {
      if (topic.kind == bus::Topic::Kind::status) report_sites();
    });
  }

  Exit run() {
    loop_.on_signals({SIGINT, SIGTERM}, [this] { loop_.stop(); });
    loop_.run();
    return status_;
  }

 private:
  struct Stream {
    std::string epoch;
    uint64_t last_seq = 0;
    // Those behind a gap that is being filled.
    std::deque<v1::Event> held;
  };

  void quit(Exit status, std::string_view why) {
    status_ = report_error(status, why);
    loop_.stop();
  }

  void on_connection(const Expected<>& connected) {
    if (std::exchange(watching_, true)) {
      print_stderr(connected ? "connected again" : connected.error());
    } else if (!connected) {
      quit(Exit::failed, trim(connected.error() + "\n" + hint_));
    } else if (const auto shares = split_by_site(target_, fleet_.sites()); !shares) {
      quit(Exit::bad_input, shares.error());
    } else {
      print_stderr(fleet_.sites().empty()
                       ? "watching, though the broker knows no site yet; Ctrl-C stops"
                       : "watching; Ctrl-C stops");
    }
  }

  void report_sites() {
    if (!fleet_.broker_fault().empty()) return;
    for (const auto& [name, site] : fleet_.sites()) {
      // A site that appears later is offline only until its agent has published everything.
      bool& was_online = online_.try_emplace(name, !watching_).first->second;
      if (std::exchange(was_online, site.online()) == site.online()) continue;
      const auto current = fleet_.check_current(name);
      print_stderr(current ? fmt::format("site {} is online", name) : current.error());
    }
  }

  void receive(v1::Event event) {
    Stream& stream = streams_[event.site()];
    stream.held.push_back(std::move(event));
    if (stream.held.size() == 1) release(stream);
  }

  void release(Stream& stream) {
    for (; !stream.held.empty(); stream.held.pop_front()) {
      const v1::Event& event = stream.held.front();
      if (std::exchange(stream.epoch, event.epoch()) != event.epoch()) {
        stream.last_seq = event.seq() - 1;
      }
      if (event.seq() > stream.last_seq + 1) {
        fill_gap(stream);
        return;
      }
      show(stream, event);
    }
  }

  void fill_gap(Stream& stream) {
    const v1::Event& next = stream.held.front();
    v1::Query gap;
    gap.mutable_events()->set_after_seq(stream.last_seq);
    gap.mutable_events()->set_before_seq(next.seq());
    connection_.ask(next.site(), gap, [this, &stream, &next](Expected<v1::Answer> page) {
      if (!page)
        print_stderr(fmt::format("missed events of site {}: {}", next.site(), page.error()));
      const uint64_t before = stream.last_seq;
      if (page) {
        for (const v1::Event& event : report::events_in_order({&*page, 1})) show(stream, event);
      }
      if (stream.last_seq == before) stream.last_seq = next.seq() - 1;
      release(stream);
    });
  }

  void show(Stream& stream, const v1::Event& event) {
    if (event.seq() <= stream.last_seq) return;
    stream.last_seq = event.seq();
    v1::Panel removed;
    removed.set_id(event.panel());
    const client::SiteMirror* site = fleet_.find(event.site());
    const bool listed = site != nullptr && site->panels.contains(event.panel());
    if (!target_includes(target_, listed ? site->panels.at(event.panel()) : removed)) return;
    json_ ? print_json(event) : print_line(line_for(event));
  }

  std::string line_for(const v1::Event& event) const {
    const std::string cause = event_cause(event);
    return fmt::format("{}  {:16}  {}{}", local_time(to_wall_time(event.at())),
                       (fleet_.sites().size() > 1 ? event.site() + "/" : "") + event.panel(),
                       report::describe(event), cause.empty() ? "" : "  [" + cause + "]");
  }

  v1::Target target_;
  bool json_;
  std::string hint_;
  std::map<std::string, bool> online_;
  std::map<std::string, Stream> streams_;
  bool watching_ = false;
  Exit status_ = Exit::done;
  Loop loop_;
  client::FleetConnection connection_;
  const client::FleetMirror& fleet_ = connection_.fleet();
};

Exit run_watch(const WatchFlags& flags) {
  const auto target = to_target(flags.selection);
  if (!target) return report_error(Exit::bad_input, target.error());
  const auto destination = find_destination(flags.connection);
  if (!destination) return report_error(Exit::bad_input, destination.error());
  log::start(log::Level::error);  // The watch itself says what becomes of the connection.
  return Watch(*destination, *target, flags.json).run();
}

}  // namespace

void add_watch(CLI::App& app) {
  const auto flags = std::make_shared<WatchFlags>();
  auto& command = *app.add_subcommand("watch", "Show changes, commands and alerts as they happen");
  command.add_option("PANEL", flags->selection.panels, "Only these panels")->type_name("");
  add_selection_flags(command, flags->selection);
  command.add_flag("--json", flags->json, "Print each Event as a line of JSON");
  add_connection_flags(command, flags->connection);
  command.footer(R"(Examples:
  panelfleet watch
  panelfleet watch --tag lobby --json)");
  on_run(command, [flags] { return run_watch(*flags); });
}

}  // namespace panelfleet::cli
