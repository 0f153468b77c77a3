#include "console/sessions.hpp"

#include <fmt/format.h>
#include <sodium.h>

#include <algorithm>
#include <array>
#include <ranges>
#include <utility>

namespace panelfleet::console {
namespace {

using Secret = std::array<unsigned char, crypto_hash_sha256_BYTES>;

std::string token_digest(std::string_view token) {
  Secret digest{};
  crypto_hash_sha256(digest.data(), reinterpret_cast<const unsigned char*>(token.data()),
                     token.size());
  return {digest.begin(), digest.end()};
}

}  // namespace

std::string Sessions::open(const User& user) {
  auto own = std::views::filter(
      sessions_, [&](const auto& entry) { return entry.second.user.name == user.name; });
  if (std::cmp_greater_equal(std::ranges::distance(own), for_one_user)) {
    const auto expiry = [](const auto& entry) { return entry.second.expires; };
    sessions_.erase(std::ranges::min_element(own, {}, expiry).base());
  }

  Secret secret{};
  randombytes_buf(secret.data(), secret.size());
  std::string token = fmt::format("{:02x}", fmt::join(secret, ""));
  sessions_[token_digest(token)] = {.user = user, .expires = clock_.now() + lifetime};
  return token;
}

void Sessions::close(std::string_view token) { sessions_.erase(token_digest(token)); }

std::optional<User> Sessions::find(std::string_view token) const {
  const auto found = sessions_.find(token_digest(token));
  if (found == sessions_.end() || found->second.expires <= clock_.now()) return std::nullopt;
  return found->second.user;
}

void Sessions::keep_only(const Users& users) {
  std::erase_if(sessions_, [&](const auto& entry) {
    const auto current = users.find(entry.second.user.name);
    return current == users.end() || current->second != entry.second.user;
  });
}

}  // namespace panelfleet::console
