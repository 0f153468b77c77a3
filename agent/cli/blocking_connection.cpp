#include "cli/blocking_connection.hpp"

#include <pwd.h>
#include <unistd.h>

#include "cli/output.hpp"
#include "core/log.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

std::string login_name() {
  const passwd* user = getpwuid(getuid());
  return user != nullptr ? printable(user->pw_name) : "";
}

Exit exit_status_of(std::set<v1::Result::Outcome> outcomes) {
  outcomes.erase(v1::Result::OK);
  if (outcomes.empty()) return Exit::done;
  return outcomes == std::set{v1::Result::INVALID} ? Exit::bad_input : Exit::failed;
}

// On a terminal, one line that is rewritten. Elsewhere, a line now and then.
class ProgressLine {
 public:
  // Call it every second.
  void show(size_t received, std::optional<size_t> total) {
    if (++seconds_ < next_) return;
    const std::string line =
        fmt::format("waiting, {}{} done after {} s (a panel that has to boot takes a while)",
                    received, total ? fmt::format(" of {}", *total) : "", seconds_);
    if (terminal_) {
      fmt::print(stderr, "\r\x1B[K{}", line);
      shown_ = true;
    } else {
      print_stderr(line);
      next_ = seconds_ + 15;
    }
  }

  void erase() {
    if (std::exchange(shown_, false)) fmt::print(stderr, "\r\x1B[K");
  }

 private:
  bool terminal_ = isatty(STDERR_FILENO) == 1;
  bool shown_ = false;
  int seconds_ = 0;
  int next_ = 2;
};

}  // namespace

std::expected<std::unique_ptr<BlockingConnection>, Exit> BlockingConnection::open(
    const ConnectionFlags& flags, client::MirroredTopics topics) {
  const auto refuse = [](Exit status, std::string_view why) {
    return std::unexpected(report_error(status, why));
  };
  const auto destination = find_destination(flags);
  if (!destination) return refuse(Exit::bad_input, destination.error());

  log::start(log::Level::error);  // A failure to connect is said below, once.
  std::unique_ptr<BlockingConnection> self(new BlockingConnection(*destination, topics));
  Timer deadline(self->loop_);
  deadline.after(60s, [&] { self->loop_.stop(); });
  self->loop_.run();
  if (!self->connected_) return refuse(Exit::failed, "the broker did not send what it retains");
  if (!*self->connected_) {
    return refuse(Exit::failed, trim(self->connected_->error() + "\n" + destination->hint));
  }
  if (self->sites().empty()) {
    return refuse(
        flags.site.empty() ? Exit::failed : Exit::bad_input,
        fmt::format("the broker knows no site{} under {}; has its agent been started, and "
                    "may this user read it?",
                    destination->site.empty() ? "" : " " + destination->site,
                    quote(destination->mqtt.base_topic)));
  }
  return self;
}

BlockingConnection::BlockingConnection(const Destination& destination,
                                       client::MirroredTopics topics)
    : timeout_(destination.timeout),
      connection_(loop_, destination.mqtt,
                  {.only_site = destination.site,
                   .topics = topics,
                   .query_timeout = std::min<Duration>(timeout_, 30s),
                   .on_connection = [this](const Expected<>& connected) {
                     connected_ = connected;
                     loop_.stop();
                   }}) {}

void BlockingConnection::warn_if_offline(const std::string& site) {
  const Expected<> current = fleet().check_current(site);
  if (!current) print_stderr(current.error() + "; this is what it last published");
}

Exit BlockingConnection::run(client::ByName<v1::Command> commands,
                             const std::function<void(const v1::Result&)>& on_result) {
  ProgressLine progress;
  std::set<v1::Result::Outcome> outcomes;
  bool done = false;
  client::TrackedCommand request{.id = "cli-" + random_hex(12),
                                 .user = login_name(),
                                 .commands = std::move(commands),
                                 .timeout = timeout_};
  request.on_result = [&](const v1::Result& result) {
    progress.erase();
    outcomes.insert(result.outcome());
    on_result(result);
  };
  request.on_given_up = [&](const v1::Result& result) {
    progress.erase();
    outcomes.insert(result.outcome());
    const bool was_sent = result.outcome() == v1::Result::INTERRUPTED;
    print_stderr(result.detail() + (was_sent ? "; see `panelfleet history`" : ""));
  };
  request.on_waiting = std::bind_front(&ProgressLine::show, &progress);
  request.on_done = [&] {
    done = true;
    loop_.stop();
  };
  connection_.commands().run(std::move(request));
  while (!done) loop_.run();
  return exit_status_of(std::move(outcomes));
}

Exit BlockingConnection::dry_run(const std::vector<std::string>& sites, const client::Edit& edit,
                                 const std::function<void(const v1::Result&)>& on_result) {
  std::optional<std::vector<v1::Result>> results;
  client::dry_run(connection_.asker(), sites, edit, [&](std::vector<v1::Result> all) {
    results = std::move(all);
    loop_.stop();
  });
  while (!results) loop_.run();

  std::set<v1::Result::Outcome> outcomes;
  for (const v1::Result& result : *results) {
    outcomes.insert(result.outcome());
    result.outcome() == v1::Result::UNREACHABLE ? print_stderr(result.detail()) : on_result(result);
  }
  return exit_status_of(std::move(outcomes));
}

report::Records BlockingConnection::gather(const client::GatherRequest& request) {
  std::optional<report::Records> fetched;
  client::gather(fleet(), connection_.asker(), request, [&](report::Records records) {
    fetched = std::move(records);
    loop_.stop();
  });
  while (!fetched) loop_.run();
  return std::move(*fetched);
}

}  // namespace panelfleet::cli
