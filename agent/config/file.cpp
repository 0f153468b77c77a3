#include "config/file.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <vector>

namespace panelfleet::config {

Expected<std::string> read_file(const std::filesystem::path& file, size_t limit) {
  const std::string name = file.string();
  std::error_code ignored;  // Opening the file gives the same error.
  const auto status = std::filesystem::status(file, ignored);
  if (is_directory(status)) return fail("{}: this is a folder; name a file in it", name);
  if (is_other(status)) return fail("{}: this is a pipe or a device; name a regular file", name);

  const std::unique_ptr<FILE, int (*)(FILE*)> stream(std::fopen(name.c_str(), "rbe"), std::fclose);
  if (!stream) {
    return fail("{}: cannot open the file ({}); check its path and permissions", name,
                std::strerror(errno));
  }

  std::string bytes;
  std::vector<char> block(size_t{64} * 1024);
  while (std::feof(stream.get()) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), stream.get()));
    if (std::ferror(stream.get()) != 0) {
      return fail("{}: cannot read the file ({})", name, std::strerror(errno));
    }
    if (bytes.size() > limit) {
      return fail("{}: the file is too large; the limit is {} MiB", name, limit / mebibyte);
    }
  }
  return bytes;
}

}  // namespace panelfleet::config
