#include "up/remote_access.hpp"

#include "config/file.hpp"

namespace panelfleet::up {

std::optional<std::filesystem::file_time_type> remote_access_time(
    const std::filesystem::path& folder) {
  // The script writes this file last.
  std::error_code missing;
  const auto time = last_write_time(folder / "passwords", missing);
  return missing ? std::nullopt : std::optional(time);
}

Expected<RemoteAccess> load_remote_access(const std::filesystem::path& folder) {
  const auto address = config::read_file(folder / "address");
  if (!address) return std::unexpected(address.error());
  const auto endpoint = parse_endpoint(*address, 0);
  if (!endpoint) return fail("{}: {}", (folder / "address").string(), endpoint.error());

  RemoteAccess access{.address = *endpoint};
  for (const char* name : {"acl", "passwords", "server.crt", "server.key"}) {
    auto text = config::read_file(folder / name);
    if (!text) return std::unexpected(text.error());
    access.files[name] = std::move(*text);
  }
  return access;
}

}  // namespace panelfleet::up
