#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string_view>

#include "console/users.hpp"

namespace panelfleet::console {

// The file has one `name:role:hash` a line. `file` is only for messages.
Expected<Users> parse_users(std::istream& input, const std::filesystem::path& file);
std::string format_users(const Users& users);

// If the file does not exist there are no users.
Expected<Users> load_users(const std::filesystem::path& file);

// Makes a change to the file as it is now, in one step, while other writers wait. The file keeps
// its owner and mode; a new one is private to the owner of its folder or, in a folder of root's
// that has a group of its own, to that group. It hashes and blocks, so it must not run on the loop.
Expected<> change_users(const std::filesystem::path& file, const UserChange& change);

// Replaces `file` with one that only this process's user can read, unless `prepare` gives the new
// file's descriptor other rights.
Expected<> write_private_file(const std::filesystem::path& file, std::string_view text,
                              std::function<bool(int)> prepare = {});

}  // namespace panelfleet::console
