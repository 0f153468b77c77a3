#include "console/setup_link.hpp"

#include <fmt/format.h>

#include "console/secret.hpp"
#include "console/users_file.hpp"

namespace panelfleet::console {

SetupLink::SetupLink(const std::filesystem::path& users_file, std::vector<std::string> urls)
    : file_(users_file.string() + ".setup-link"), urls_(std::move(urls)) {}

Expected<> SetupLink::issue() {
  token_ = new_secret();
  auto written = write_private_file(file_, links(""));
  if (!written) token_.clear();
  return written;
}

void SetupLink::withdraw() {
  if (!issued()) return;
  token_.clear();
  std::error_code ignored;  // The link in it is void either way.
  std::filesystem::remove(file_, ignored);
}

bool SetupLink::accepts(std::string_view token) const {
  return issued() && digest_of(token) == digest_of(token_);
}

std::string SetupLink::instructions() const {
  if (!issued()) return {};
  return fmt::format(
      "The console has no admin yet. To become the first, open this one-time link:\n\n{}\n"
      "It is also in {}.\n",
      links("  "), file_.string());
}

// The token is in the fragment, which reaches no proxy's log.
std::string SetupLink::links(std::string_view indent) const {
  std::string lines;
  for (const auto& url : urls_) lines += fmt::format("{}{}#/setup?token={}\n", indent, url, token_);
  return lines;
}

}  // namespace panelfleet::console
