#include "up/stack.hpp"

#include <csignal>
#include <functional>

#include "console/guard.hpp"
#include "core/log.hpp"
#include "http/own_addresses.hpp"
#include "simulator/demo.hpp"
#include "up/example_schedule.hpp"

namespace panelfleet::up {
namespace {

template <class Holder, class T>
Expected<> assign_or_fail(Holder& holder, Expected<T> made) {
  if (!made) return std::unexpected(std::move(made.error()));
  holder = std::move(*made);
  return {};
}

// The ports after the usual one come before just any, so that a restart finds the same one.
Expected<> listen_on(std::optional<uint16_t> chosen, uint16_t usual,
                     const std::function<Expected<>(uint16_t)>& listen) {
  if (chosen) return listen(*chosen);
  for (uint16_t port = usual; port < usual + 10; ++port) {
    if (listen(port)) return {};
  }
  return listen(0);
}

}  // namespace

Stack::Stack(StackOptions options)
    : options_(std::move(options)), broker_(options_.data / "broker") {
  // Caught from here on, and handled once the loop runs.
  loop_.on_signals({SIGHUP}, [this] { agent_->reload(); });
  loop_.on_signals({SIGINT, SIGTERM}, [this] { stop(); });
  loop_.on_signals({SIGCHLD}, [this] { keep_broker_running(); });
}

Expected<> Stack::start() {
  site_.database = options_.data / (site_.site + ".db");
  for (const auto step :
       {&Stack::load_profiles, &Stack::lock_data, &Stack::simulate_panels, &Stack::find_inventory,
        &Stack::start_broker, &Stack::start_console, &Stack::start_agent}) {
    if (auto done = (this->*step)(); !done) return done;
  }
  client_config_.emplace(site_, options_.data);
  return {};
}

Expected<> Stack::run() {
  loop_.run();
  return outcome_;
}

Expected<> Stack::load_profiles() {
  return assign_or_fail(catalog_, profiles::Catalog::load(site_.profiles));
}

Expected<> Stack::lock_data() { return assign_or_fail(lock_, FolderLock::take(options_.data)); }

Expected<> Stack::simulate_panels() {
  if (!site_.inventory.empty()) return {};
  // A folder of their own keeps simulated panels out of real history, whatever the site's name.
  const auto folder = options_.data / "simulated";
  site_.inventory = folder / "panels.csv";
  site_.database = folder / site_.database.filename();
  std::error_code ignored;  // What goes in the folder gives the error.
  create_directory(folder, ignored);

  auto done = assign_or_fail(
      simulator_, simulator::Simulator::serve(loop_, *catalog_, simulator::demo_fleet(), folder));
  if (done) done = write_file(site_.inventory, simulator_->inventory());
  if (!done) return done;
  site_.wake_on_lan.address = simulator_->wake_on_lan();
  site_.schedules.clock_wait = 0s;
  return store_example_schedule(site_, loop_.wall());
}

// The agent would take a mistyped name for an empty site.
// NOLINTNEXTLINE(readability-make-member-function-const): every step of `start` has one type.
Expected<> Stack::find_inventory() {
  std::error_code error;
  if (exists(site_.inventory, error) || error) return {};
  if (!options_.create_inventory) {
    return fail("{}: cannot open: there is no such file; to start with no panels, give --real",
                site_.inventory.string());
  }
  return write_file(site_.inventory, "id,name,profile,address,monitor_id,tags,mac\n");
}

Expected<> Stack::start_broker() {
  auto done = listen_on(options_.mqtt_port, 1883, [&](auto port) { return broker_.start(port); });
  site_.mqtt.urls = {fmt::format("mqtt://127.0.0.1:{}", broker_.port())};
  if (done) follow_remote_access();
  return done;
}

Expected<> Stack::start_console() {
  if (site_.notify.state_file.empty()) {
    site_.notify.state_file =
        std::filesystem::path(site_.database).replace_extension(".alerts.json");
  }
  const auto users_file = users_file_in(options_.data);
  if (console::is_exposed(site_.console)) {
    site_.console.users_file = users_file;
    const std::string name = http::own_host_name();
    site_.console.hosts.insert(site_.console.hosts.end(), {name, name + ".local"});
  }
  return listen_on(options_.console_port, site_.console.listen.port, [&](uint16_t port) {
    site_.console.listen.port = port;
    return assign_or_fail(console_,
                          console::Console::create(loop_, site_.mqtt, site_.console, site_.notify,
                                                   users_file, site_.profiles));
  });
}

Expected<> Stack::start_agent() {
  return assign_or_fail(agent_, site::Agent::create(loop_, site_));
}

// A fault here only keeps other machines out. This site goes on.
void Stack::follow_remote_access() {
  remote_access_check_.after(1s, [this] { follow_remote_access(); });
  const auto folder = options_.data / "remote";
  const auto time = remote_access_time(folder);
  if (std::exchange(remote_access_time_, time) == time) return;

  std::optional<RemoteAccess> access;
  Expected<> done;
  if (time) done = assign_or_fail(access, load_remote_access(folder));
  if (auto set = broker_.set_remote_access(access); !set) done = std::move(set);
  if (!done) {
    log::error("other machines cannot reach the broker: {}", done.error());
  } else if (access) {
    log::info("the broker takes the logins of other machines at mqtts://{}",
              to_string(access->address));
  }
}

void Stack::keep_broker_running() {
  if (stopping_ || broker_.running()) return;
  log::warning("the broker has stopped; starting it again");
  outcome_ = broker_.start(broker_.port());
  if (!outcome_) stop();
}

void Stack::stop() {
  stopping_ = true;
  agent_->stop([this] { loop_.stop(); });
}

}  // namespace panelfleet::up
