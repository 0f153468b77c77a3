#include "mosquitto.hpp"

#include <fmt/core.h>
#include <netinet/in.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <utility>

#include "core/text.hpp"

namespace panelfleet::testing {
namespace {

int free_port() {
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  const bool bound = bind(probe, generic, size) == 0 && getsockname(probe, generic, &size) == 0;
  close(probe);
  if (!bound) throw std::runtime_error("no free port");
  return ntohs(address.sin_port);
}

}  // namespace

Mosquitto::Mosquitto()
    : config_(std::filesystem::temp_directory_path() / ("panelfleet-" + random_hex(12) + ".conf")),
      port_(free_port()) {}

Mosquitto::~Mosquitto() {
  kill();
  std::error_code ignored;
  std::filesystem::remove(config_, ignored);
}

void Mosquitto::start() {
  std::ofstream(config_) << fmt::format(
      "listener {} 127.0.0.1\nallow_anonymous true\nlog_dest none\n", port_);
  std::string program =
      std::filesystem::exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto";
  std::string flag = "-c";
  std::string file = config_.string();
  const std::array<char*, 4> arguments{program.data(), flag.data(), file.data(), nullptr};
  // Paho's sockets would otherwise live on in the broker.
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  const int error =
      posix_spawnp(&process_, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start mosquitto");
}

void Mosquitto::freeze() const {
  if (process_ == 0) return;
  ::kill(process_, SIGSTOP);
  waitpid(process_, nullptr, WUNTRACED);
}

void Mosquitto::kill() {
  if (process_ == 0) return;
  ::kill(process_, SIGKILL);
  waitpid(std::exchange(process_, 0), nullptr, 0);
}

std::string Mosquitto::url() const { return fmt::format("mqtt://127.0.0.1:{}", port_); }

}  // namespace panelfleet::testing
