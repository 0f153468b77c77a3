#include "site/serial_ports.hpp"

#include <linux/major.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <map>

#include "config/file.hpp"
#include "core/text.hpp"

namespace panelfleet::site {
namespace {

// `entry` is a device's folder in sysfs. Consoles have no hardware behind them, and a UART that is
// not fitted has the type 0.
bool is_serial_hardware(const std::filesystem::path& entry) {
  std::error_code error;
  return read_symlink(entry / "subsystem", error).filename() == "tty" &&
         exists(entry / "device", error) && config::read_file(entry / "type").value_or("") != "0\n";
}

bool is_own_pseudo_terminal(const struct stat& status) {
  const unsigned driver = major(status.st_rdev);
  return status.st_uid == geteuid() && driver >= UNIX98_PTY_SLAVE_MAJOR &&
         driver < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator it(folder, error); !error && it != end(it);
       it.increment(error)) {
    paths.push_back(it->path());
  }
  return paths;
}

}  // namespace

std::vector<std::string> list_serial_ports() {
  std::error_code error;
  std::map<std::filesystem::path, std::string> lasting_names;
  for (const auto& link : entries_of("/dev/serial/by-id")) {
    lasting_names[canonical(link, error)] = link;
  }
  std::vector<std::string> ports;
  for (const auto& entry : entries_of("/sys/class/tty")) {
    const std::filesystem::path device = "/dev" / entry.filename();
    if (!is_serial_hardware(entry) || !exists(device, error)) continue;
    ports.push_back(lasting_names.try_emplace(device, device).first->second);
  }
  std::ranges::sort(ports);
  return ports;
}

Expected<> check_serial_path(const Address& address) {
  if (address.kind != Address::Kind::serial) return {};
  struct stat status{};
  if (stat(address.path.c_str(), &status) == 0 && S_ISCHR(status.st_mode) &&
      (is_own_pseudo_terminal(status) ||
       is_serial_hardware(
           fmt::format("/sys/dev/char/{}:{}", major(status.st_rdev), minor(status.st_rdev))))) {
    return {};
  }
  return fail(
      "{} is not a serial port of the agent's machine; plug the adapter in, or write the path into "
      "the inventory file itself",
      quote(address.path));
}

}  // namespace panelfleet::site
