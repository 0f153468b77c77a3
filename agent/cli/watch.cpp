#include <csignal>
#include <deque>

#include "cli/records.hpp"
#include "cli/table.hpp"
#include "core/json.hpp"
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
        client_(loop_, destination.mqtt,
                {.connection = [this](const Expected<>& link) { report_link(link); },
                 .synced = [this] { begin(); },
                 .status = [this](const auto& site, bool online) { report_site(site, online); },
                 .panel = [this](const v1::Panel& it) { sites_[it.site()].panels[it.id()] = it; },
                 .event = [this](v1::Event event) { receive(std::move(event)); }},
                destination.site) {}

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
    status_ = complain(status, why);
    loop_.stop();
  }

  void begin() {
    if (std::exchange(watching_, true)) return;
    if (const auto shares = split_by_site(target_, sites_); !shares) {
      quit(Exit::bad_input, shares.error());
    } else {
      remark(sites_.empty() ? "watching, though the broker knows no site yet; Ctrl-C stops"
                            : "watching; Ctrl-C stops");
    }
  }

  void report_link(const Expected<>& link) {
    if (watching_) {
      complain(Exit::done, link ? "connected again" : link.error());
    } else if (!link) {
      quit(Exit::failed, trim(link.error() + "\n" + hint_));
    }
  }

  void report_site(const std::string& name, bool online) {
    const bool known = sites_.contains(name);
    if (std::exchange(sites_[name].online, online) == online && known) return;
    if (!online) remark(offline_notice(name));
    if (online && watching_) remark(fmt::format("site {} is online", name));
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
    client_.ask(next.site(), gap, [this, &stream, &next](Expected<v1::Answer> page) {
      if (!page) remark(fmt::format("missed events of site {}: {}", next.site(), page.error()));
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
    const auto& panels = sites_[event.site()].panels;
    const auto panel = panels.find(event.panel());
    if (!target_.all() && (panel == panels.end() || !target_includes(target_, panel->second)))
      return;
    emit((json_ ? to_json(event) : printable(line_for(event))) + '\n');
  }

  std::string line_for(const v1::Event& event) const {
    const std::string cause = event_cause(event);
    return fmt::format("{}  {:16}  {}{}", local_time(to_wall_time(event.at())),
                       (sites_.size() > 1 ? event.site() + "/" : "") + event.panel(),
                       report::describe(event), cause.empty() ? "" : "  [" + cause + "]");
  }

  v1::Target target_;
  bool json_;
  std::string hint_;
  std::map<std::string, SiteView> sites_;
  std::map<std::string, Stream> streams_;
  bool watching_ = false;
  Exit status_ = Exit::done;
  Loop loop_;
  bus::FleetClient client_;
};

Exit run_watch(const WatchFlags& flags) {
  const auto target = to_target(flags.selection);
  if (!target) return complain(Exit::bad_input, target.error());
  const auto destination = find_destination(flags.connection);
  if (!destination) return complain(Exit::bad_input, destination.error());
  log::start(log::Level::error);  // The watch itself says what becomes of the connection.
  return Watch(*destination, *target, flags.json).run();
}

}  // namespace

void add_watch(CLI::App& app) {
  const auto flags = std::make_shared<WatchFlags>();
  auto& command = *app.add_subcommand("watch", "Show changes, commands and alerts as they happen");
  command.add_option("PANEL", flags->selection.panels, "Only these panels")->type_name("");
  add_tag_flag(command, flags->selection);
  command.add_flag("--json", flags->json, "Print each Event as a line of JSON");
  add_connection_flags(command, flags->connection);
  command.footer(R"(Examples:
  panelfleet watch
  panelfleet watch --tag lobby --json)");
  on_run(command, [flags] { return run_watch(*flags); });
}

}  // namespace panelfleet::cli
