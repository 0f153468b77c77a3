#include "console/sessions.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "console/secret.hpp"

namespace panelfleet::console {

std::string Sessions::open(const User& user) {
  auto own = std::views::filter(
      sessions_, [&](const auto& entry) { return entry.second.user.name == user.name; });
  if (std::cmp_greater_equal(std::ranges::distance(own), for_one_user)) {
    const auto expiry = [](const auto& entry) { return entry.second.expires; };
    sessions_.erase(std::ranges::min_element(own, {}, expiry).base());
  }

  std::string token = new_secret();
  sessions_[digest_of(token)] = {.user = user, .expires = clock_.now() + lifetime};
  return token;
}

void Sessions::close(std::string_view token) { sessions_.erase(digest_of(token)); }

std::optional<User> Sessions::find(std::string_view token) const {
  const auto found = sessions_.find(digest_of(token));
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
