#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "core/address.hpp"

namespace panelfleet::up {

// What lets other machines into the broker, as `panelfleet-broker --up` keeps it in a folder.
struct RemoteAccess {
  // As those machines know it.
  Endpoint address;
  // The text of `acl`, `passwords`, `server.crt` and `server.key`.
  std::map<std::string, std::string> files;
};

// Differs after each change in `folder`. Absent while nothing is set up there.
std::optional<std::filesystem::file_time_type> remote_access_time(
    const std::filesystem::path& folder);

Expected<RemoteAccess> load_remote_access(const std::filesystem::path& folder);

}  // namespace panelfleet::up
