#include "console/login_rate_limiter.hpp"

#include <vector>

namespace panelfleet::console {

Duration LoginRateLimiter::begin(const std::string& address, const std::string& name) {
  const Instant now = clock_.now();
  std::erase_if(attempts_, [&](const auto& entry) { return entry.second.at + window <= now; });

  std::vector<Instant> at_any;
  std::vector<Instant> at_this;
  for (auto [entry, end] = attempts_.equal_range(address); entry != end; ++entry) {
    at_any.push_back(entry->second.at);
    if (entry->second.name == name) at_this.push_back(entry->second.at);
  }
  const auto wait = [&](Instant oldest) {
    return std::chrono::ceil<Duration>(oldest + window - now);
  };
  if (at_this.size() >= for_one_name) return wait(at_this.front());
  if (at_any.size() >= for_all_names) return wait(at_any.front());

  attempts_.emplace(address, Attempt{.at = now, .name = name});
  return {};
}

void LoginRateLimiter::succeeded(const std::string& address, const std::string& name) {
  std::erase_if(attempts_, [&](const auto& entry) {
    return entry.first == address && entry.second.name == name;
  });
}

}  // namespace panelfleet::console
