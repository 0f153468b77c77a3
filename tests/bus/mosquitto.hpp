#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>

namespace panelfleet::testing {

// A real broker on a free loopback port, with Mosquitto's own defaults.
class Mosquitto {
 public:
  Mosquitto();
  Mosquitto(const Mosquitto&) = delete;
  ~Mosquitto();

  // Returns before the broker listens.
  void start();
  // Returns once the broker has stopped running. Its connections stay open.
  void freeze() const;
  void kill();

  std::string url() const;

 private:
  std::filesystem::path config_;
  int port_ = 0;
  pid_t process_ = 0;
};

}  // namespace panelfleet::testing
