#pragma once

#include <sys/types.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "config/config.hpp"
#include "core/expected.hpp"

namespace panelfleet::up {

// Creates the folders above `file`, and puts it in place whole.
Expected<> write_file(const std::filesystem::path& file, std::string_view text, mode_t mode = 0644);

inline std::filesystem::path users_file_in(const std::filesystem::path& data) {
  return data / "users";
}

// The data folder of the `up` that is running, or else the usual one.
std::filesystem::path find_data_folder();

// The name of the site of an `up` that is running, whether this user's or the service.
std::optional<std::string> running_up_site();

// What to tell somebody who starts `up` a second time in order to add a site.
inline constexpr std::string_view second_site_advice =
    "Each `up` is a fleet of its own, with its own broker and console. To have two sites in one "
    "console, see \"A second site\" in the manual's guides/up.md.";

// Keeps every other `up` out of a data folder for as long as this process holds it.
class FolderLock {
 public:
  // Creates the folder if need be.
  static Expected<FolderLock> take(const std::filesystem::path& folder);

 private:
  explicit FolderLock(FILE* file) : file_(file, std::fclose) {}

  std::unique_ptr<FILE, int (*)(FILE*)> file_;
};

// Tells the operator's commands where this `up` is, for as long as it exists.
class ClientConfigFile {
 public:
  ClientConfigFile(const config::Config& site, const std::filesystem::path& data);
  ~ClientConfigFile();
  ClientConfigFile(const ClientConfigFile&) = delete;
  ClientConfigFile& operator=(const ClientConfigFile&) = delete;

 private:
  std::string text_;
};

}  // namespace panelfleet::up
