#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "core/expected.hpp"

namespace panelfleet::up {

// Creates the folders above `file`, and puts it in place whole, readable by all who can reach it.
Expected<> write_file(const std::filesystem::path& file, std::string_view text);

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
  ClientConfigFile(std::string_view site, std::string_view url);
  ~ClientConfigFile();
  ClientConfigFile(const ClientConfigFile&) = delete;
  ClientConfigFile& operator=(const ClientConfigFile&) = delete;

 private:
  std::string text_;
};

}  // namespace panelfleet::up
