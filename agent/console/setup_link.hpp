#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/expected.hpp"

namespace panelfleet::console {

// The one-time link that makes the first admin. It is kept in a private file, so using it takes
// access to the console's machine, and not merely to its port.
class SetupLink {
 public:
  // `urls` are the console's own.
  SetupLink(const std::filesystem::path& users_file, std::vector<std::string> urls);
  ~SetupLink() { withdraw(); }
  SetupLink(const SetupLink&) = delete;
  SetupLink& operator=(const SetupLink&) = delete;

  Expected<> issue();
  void withdraw();

  bool issued() const { return !token_.empty(); }
  bool accepts(std::string_view token) const;
  // What to tell the person who started the console. Empty unless it is issued.
  std::string instructions() const;

 private:
  std::string links(std::string_view indent) const;

  std::filesystem::path file_;
  std::vector<std::string> urls_;
  std::string token_;
};

}  // namespace panelfleet::console
