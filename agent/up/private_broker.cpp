#include "up/private_broker.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <thread>

#include "config/file.hpp"
#include "config/spelling.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "up/files.hpp"

namespace panelfleet::up {
namespace {

constexpr const char* broker_config_name = "mosquitto.conf";
constexpr const char* broker_log_name = "mosquitto.log";

constexpr std::string_view broker_config = R"(# Written anew by each `panelfleet up`.
per_listener_settings true
# A new subscriber is sent every retained topic at once, and loses what does not fit its queue.
max_queued_messages 1000000
# An agent sends this many messages in one round trip.
max_inflight_messages 512
set_tcp_nodelay true
connection_messages false
# A change of user would undo the signal that ends the broker with its parent.
user root

listener {} 127.0.0.1
allow_anonymous true
)";

constexpr std::string_view remote_listener_config = R"(
listener {}
allow_anonymous false
password_file passwords
acl_file acl
certfile server.crt
keyfile server.key
# Room for a page of history and for a Home Assistant device.
max_packet_size 8388608
)";

// Null unless the broker is to give up root.
const passwd* broker_user() { return geteuid() == 0 ? getpwnam("nobody") : nullptr; }

Expected<std::string> find_mosquitto() {
  const char* path = std::getenv("PATH");
  const auto folders = fmt::format("{}:/usr/local/sbin:/usr/sbin", path != nullptr ? path : "");
  for (const std::string& folder : config::split(folders, ":")) {
    std::string program = folder + "/mosquitto";
    if (program.starts_with('/') && access(program.c_str(), X_OK) == 0) return program;
  }
  return fail("cannot find the mosquitto program; install it with: sudo apt install mosquitto");
}

// `port` if nothing listens on it, or for 0 some port like that.
Expected<uint16_t> free_port(uint16_t port) {
  sockaddr_in address{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  const int reuse = 1;
  const int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse);
  const bool bound = bind(probe, generic, size) == 0 && getsockname(probe, generic, &size) == 0;
  const int cause = errno;
  close(probe);
  if (bound) return ntohs(address.sin_port);
  return fail("the broker cannot listen on port {}: {}; choose another with --mqtt-port", port,
              std::strerror(cause));
}

// Runs between fork and exec, where only system calls are safe.
[[noreturn]] void become_broker(const char* program, const char* folder, int log,
                                const passwd* user, pid_t parent) {
  // Out of reach of Ctrl-C, so that the agent can say goodbye first.
  setsid();
  dup2(log, STDOUT_FILENO);
  dup2(log, STDERR_FILENO);
  close_range(STDERR_FILENO + 1, ~0U, 0);
  if (chdir(folder) != 0) _exit(1);
  // A container may have no user but root, and then the broker stays root.
  if (user != nullptr && setgroups(0, nullptr) == 0 && setgid(user->pw_gid) == 0) {
    std::ignore = setuid(user->pw_uid);
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() == parent) execl(program, program, "-c", broker_config_name, nullptr);
  _exit(1);
}

}  // namespace

Expected<> PrivateBroker::start(uint16_t port) {
  const auto program = find_mosquitto();
  if (!program) return std::unexpected(program.error());
  const auto free = free_port(port);
  if (!free) return std::unexpected(free.error());
  port_ = *free;

  if (auto written = write_files(); !written) return written;

  const auto log_file = folder_ / broker_log_name;
  const int log = open(log_file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
  if (log < 0) return fail("cannot write {}: {}", log_file.string(), std::strerror(errno));
  const passwd* user = broker_user();
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) become_broker(program->c_str(), folder_.c_str(), log, user, parent);
  const int cause = errno;
  close(log);
  if (child < 0) return fail("cannot start {}: {}", *program, std::strerror(cause));
  child_ = child;
  return wait_until_listening();
}

Expected<> PrivateBroker::set_remote_access(std::optional<RemoteAccess> access) {
  const auto port_of = [](const auto& remote) { return remote ? remote->address.port : 0; };
  const bool same_port = port_of(access) == port_of(remote_);
  remote_ = std::move(access);
  if (same_port && running() && write_files()) {
    kill(child_, SIGHUP);
    return {};
  }
  stop();
  auto started = start(port_);
  if (!started && remote_) {
    remote_.reset();
    std::ignore = start(port_);  // The caller finds out by `running`.
  }
  return started;
}

Expected<> PrivateBroker::write_files() const {
  std::string config = fmt::format(broker_config, port_);
  if (remote_) {
    config += fmt::format(remote_listener_config, remote_->address.port);
    for (const auto& [name, text] : remote_->files) {
      if (auto written = write_file(folder_ / name, text, 0600); !written) return written;
      // Where this fails, the broker cannot become that user either.
      if (const passwd* user = broker_user()) {
        std::ignore = lchown((folder_ / name).c_str(), user->pw_uid, user->pw_gid);
      }
    }
  }
  auto written = write_file(folder_ / broker_config_name, config);
  chmod(folder_.c_str(), 0755);
  return written;
}

// By its log, since a connection to the port might be reaching another's broker.
Expected<> PrivateBroker::wait_until_listening() {
  const auto log = [&] { return config::read_file(folder_ / broker_log_name).value_or(""); };
  const Instant deadline = std::chrono::steady_clock::now() + 30s;
  while (running() && std::chrono::steady_clock::now() < deadline) {
    if (log().contains(" running\n")) return {};
    std::this_thread::sleep_for(5ms);
  }
  stop();
  return fail("Mosquitto did not start. It said:\n{}", trim(log()));
}

bool PrivateBroker::running() {
  if (child_ != 0 && waitpid(child_, nullptr, WNOHANG) != 0) child_ = 0;
  return child_ != 0;
}

// It keeps nothing on disk, so there is nothing to wait for.
void PrivateBroker::stop() {
  if (!running()) return;
  kill(child_, SIGKILL);
  waitpid(child_, nullptr, 0);
  child_ = 0;
}

}  // namespace panelfleet::up
