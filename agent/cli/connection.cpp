#include "cli/connection.hpp"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <optional>
#include <set>

#include "cli/table.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

constexpr auto sync_patience = 60s;

std::string login_name() {
  const passwd* user = getpwuid(getuid());
  return user != nullptr ? printable(user->pw_name) : "";
}

// The results that one command has had, and is still owed.
class Tally {
 public:
  void expect(const std::string& site) { owing_[site]; }

  // False for a result that is not owed, or has come before.
  bool count(const v1::Result& result) {
    const auto site = owing_.find(result.site());
    if (site == owing_.end() || !site->second.panels.insert(result.panel()).second) return false;
    site->second.total = result.total();
    if (site->second.panels.size() >= result.total()) owing_.erase(site);
    ++received_;
    if (result.outcome() == v1::Result::INVALID) {
      invalid_ = true;
    } else if (result.outcome() != v1::Result::OK) {
      failed_ = true;
    }
    return true;
  }

  void give_up(const std::string& site, std::string_view why) {
    owing_.erase(site);
    failed_ = true;
    remark(why);
  }

  std::vector<std::string> owing_sites() const {
    std::vector<std::string> names;
    names.reserve(owing_.size());
    for (const auto& [name, site] : owing_) names.push_back(name);
    return names;
  }

  std::string progress() const {
    size_t total = received_;
    for (const auto& [name, site] : owing_) {
      if (site.total == 0) return fmt::format("{} done", received_);
      total += site.total - site.panels.size();
    }
    return fmt::format("{} of {} done", received_, total);
  }

  bool complete() const { return owing_.empty(); }

  Exit status() const {
    if (failed_) return Exit::failed;
    return invalid_ ? Exit::bad_input : Exit::done;
  }

 private:
  struct Owed {
    std::set<std::string> panels;
    size_t total = 0;
  };

  std::map<std::string, Owed> owing_;
  size_t received_ = 0;
  bool invalid_ = false;
  bool failed_ = false;
};

// On a terminal, one line that is rewritten. Elsewhere, a line now and then.
class WaitingLine {
 public:
  void show(const std::string& progress, std::chrono::seconds waited) {
    if (waited < next_) return;
    const std::string line =
        fmt::format("waiting, {} after {} s (a panel that has to boot takes a while)", progress,
                    waited.count());
    if (terminal_) {
      fmt::print(stderr, "\r\x1B[K{}", line);
      shown_ = true;
    } else {
      remark(line);
      next_ = waited + 15s;
    }
  }

  void erase() {
    if (std::exchange(shown_, false)) fmt::print(stderr, "\r\x1B[K");
  }

 private:
  bool terminal_ = isatty(STDERR_FILENO) == 1;
  bool shown_ = false;
  std::chrono::seconds next_ = 2s;
};

}  // namespace

std::string offline_notice(const std::string& site) {
  return fmt::format("site {} is offline: its agent is not connected to the broker", site);
}

std::expected<std::unique_ptr<Connection>, Exit> Connection::open(const ConnectionFlags& flags,
                                                                  Reading reading) {
  const auto refuse = [](Exit status, std::string_view why) {
    return std::unexpected(complain(status, why));
  };
  const auto destination = find_destination(flags);
  if (!destination) return refuse(Exit::bad_input, destination.error());

  log::start(log::Level::error);  // A failure to connect is said below, once.
  std::unique_ptr<Connection> self(new Connection(*destination, reading));
  self->wait(sync_patience, [&] { return self->synced_ || !self->link_; });
  if (!self->link_) {
    return refuse(Exit::failed, trim(self->link_.error() + "\n" + destination->hint));
  }
  if (!self->synced_) return refuse(Exit::failed, "the broker did not send what it retains");
  if (self->sites_.empty()) {
    return refuse(
        flags.site.empty() ? Exit::failed : Exit::bad_input,
        fmt::format("the broker knows no site{} under {}; has its agent been started, and "
                    "may this user read it?",
                    destination->site.empty() ? "" : " " + destination->site,
                    quote(destination->mqtt.base_topic)));
  }
  return self;
}

Connection::Connection(const Destination& destination, Reading reading)
    : timeout_(destination.timeout),
      client_(loop_, destination.mqtt, handlers(reading), destination.site) {}

bus::FleetClient::Handlers Connection::handlers(Reading reading) {
  bus::FleetClient::Handlers on;
  on.connection = [this](const Expected<>& link) {
    link_ = link;
    notice();
  };
  on.synced = [this] {
    synced_ = true;
    notice();
  };
  on.status = [this](const std::string& site, bool online) {
    sites_[site].online = online;
    notice();
  };
  on.result = [this](const v1::Result& result) {
    if (on_result_) on_result_(result);
    notice();
  };
  on.removed = [this](const bus::Topic& topic) { forget(topic); };
  on.health = [this](const v1::Health& health) { sites_[health.site()].health = health; };
  if (reading.panels) {
    on.panel = [this](const v1::Panel& panel) { sites_[panel.site()].panels[panel.id()] = panel; };
  }
  if (reading.states) {
    on.state = [this](const v1::PanelState& state) {
      sites_[state.site()].states[state.panel()] = state;
    };
  }
  if (reading.schedules) {
    on.schedule = [this](const v1::Schedule& schedule) {
      sites_[schedule.site()].schedules[schedule.name()] = schedule;
    };
  }
  return on;
}

void Connection::forget(const bus::Topic& topic) {
  SiteView& site = sites_[topic.site];
  if (topic.kind == bus::Topic::Kind::status) site.online = false;
  if (topic.kind == bus::Topic::Kind::info) site.panels.erase(topic.name);
  if (topic.kind == bus::Topic::Kind::state) site.states.erase(topic.name);
  if (topic.kind == bus::Topic::Kind::schedule) site.schedules.erase(topic.name);
}

bool Connection::is_online(const std::string& site) const {
  const auto found = sites_.find(site);
  return found != sites_.end() && found->second.online;
}

Exit Connection::run(const v1::Command& command, const std::vector<std::string>& sites,
                     const std::function<void(const v1::Result&)>& on_result) {
  std::map<std::string, v1::Command> commands;
  for (const std::string& site : sites) commands[site] = command;
  return run(std::move(commands), on_result);
}

Exit Connection::run(std::map<std::string, v1::Command> commands,
                     const std::function<void(const v1::Result&)>& on_result) {
  const std::string id = "cli-" + random_hex(12);
  // The broker's refusal may come after this call has given up.
  const auto tally = std::make_shared<Tally>();
  for (auto& [site, command] : commands) {
    if (!is_online(site)) {
      tally->give_up(site, offline_notice(site) + ", so nothing was sent to it");
      continue;
    }
    command.set_id(id);
    command.set_user(login_name());
    tally->expect(site);
    client_.send(site, command, [this, tally, name = site](const Expected<>& sent) {
      if (!sent) tally->give_up(name, sent.error());
      notice();
    });
  }

  WaitingLine line;
  const Instant began = loop_.now();
  Instant last_result = began;
  on_result_ = [&](const v1::Result& result) {
    if (result.id() != id || !tally->count(result)) return;
    last_result = loop_.now();
    line.erase();
    on_result(result);
  };
  const auto trouble = [&](const std::string& site) -> std::string {
    if (!link_) return link_.error();
    if (!is_online(site)) return fmt::format("site {} went offline", site);
    if (loop_.now() - last_result < timeout_) return "";
    return fmt::format("site {} gave no result for {}", site, format_duration(timeout_));
  };
  while (!wait(500ms, [&] { return tally->complete(); })) {
    line.erase();
    for (const std::string& site : tally->owing_sites()) {
      const std::string why = trouble(site);
      if (why.empty()) continue;
      tally->give_up(site, why + "; the command may yet take effect, see `panelfleet history`");
    }
    if (tally->complete()) break;
    line.show(tally->progress(), std::chrono::floor<std::chrono::seconds>(loop_.now() - began));
  }
  line.erase();
  on_result_ = {};
  return tally->status();
}

Expected<v1::Answer> Connection::ask(const std::string& site, const v1::Query& query) {
  if (!is_online(site)) return std::unexpected(offline_notice(site));
  const auto answer = std::make_shared<std::optional<Expected<v1::Answer>>>();
  client_.ask(site, query, [this, answer](Expected<v1::Answer> page) {
    *answer = std::move(page);
    notice();
  });
  wait(timeout_, [&] { return answer->has_value() || !is_online(site); });
  if (answer->has_value()) return std::move(**answer);
  if (!is_online(site)) return std::unexpected(offline_notice(site));
  return fail("site {} did not answer within {}", site, format_duration(timeout_));
}

bool Connection::wait(Duration patience, const std::function<bool()>& done) {
  Timer deadline(loop_);
  deadline.after(patience, [this] { loop_.stop(); });
  while (!done() && deadline.pending()) {
    done_ = done;
    loop_.run();
  }
  done_ = {};
  return done();
}

void Connection::notice() {
  if (!done_ || !done_()) return;
  done_ = {};
  loop_.stop();
}

}  // namespace panelfleet::cli
