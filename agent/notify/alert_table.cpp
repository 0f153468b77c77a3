#include "notify/alert_table.hpp"

#include <algorithm>

namespace panelfleet::notify {

std::string key_of(std::string_view site, std::string_view panel, std::string_view alert) {
  return fmt::format("{}/{}/{}", site, panel, alert);
}

std::string key_of(const v1::AlertRecord& alert) {
  const std::string key = key_of(alert.site(), alert.panel(), alert.alert());
  return alert.panel().empty() && !alert.name().empty() ? key + "/" + alert.name() : key;
}

Duration quiet_needed(uint32_t raises, const NotifyOptions& options) {
  const Duration unit = std::clamp<Duration>(options.gather, 1s, 1min);
  if (raises <= 1) return 0s;
  return raises == 2 ? 5 * unit : 30 * unit;
}

v1::NotifyState& AlertTable::edit() {
  ++revision_;
  return state_;
}

const v1::AlertRecord* AlertTable::find(const std::string& key) const {
  const auto found = state_.alerts().find(key);
  return found == state_.alerts().end() ? nullptr : &found->second;
}

bool AlertTable::is_standing(const std::string& key) const {
  const v1::AlertRecord* alert = find(key);
  return alert != nullptr && stands(*alert);
}

void AlertTable::raise(v1::AlertRecord alert) {
  const std::string key = key_of(alert);
  const v1::AlertRecord* before = find(key);
  if (before != nullptr && stands(*before)) {
    describe(key, alert);
    if (!alert.detail().empty() && alert.detail() != before->detail()) {
      edit(key).set_detail(alert.detail());
    }
    return;
  }
  if (!alert.has_raised_at()) *alert.mutable_raised_at() = to_timestamp(clock_.wall());
  // What is switched on and off during maintenance is not flapping.
  alert.set_raises(before == nullptr ? 1 : before->raises() + (alert.muted() ? 0 : 1));
  alert.set_serial(state_.serial() + 1);
  state_.set_serial(alert.serial());
  (*edit().mutable_alerts())[key] = std::move(alert);
}

void AlertTable::clear(const std::string& key, WallTime at, WallTime quiet_since) {
  if (!is_standing(key)) return;
  v1::AlertRecord& alert = edit(key);
  *alert.mutable_cleared_at() = to_timestamp(at);
  *alert.mutable_quiet_since() = to_timestamp(quiet_since);
  if (alert.muted()) alert.clear_serial();
}

void AlertTable::remove(const std::string& key) {
  const v1::AlertRecord* before = find(key);
  if (before == nullptr || (!stands(*before) && !before->muted())) return;
  clear(key);
  v1::AlertRecord& alert = edit(key);
  alert.set_removed(true);
  alert.set_raises(1);
  alert.clear_muted();
  alert.clear_serial();
}

void AlertTable::describe(const std::string& key, const v1::AlertRecord& like) {
  const v1::AlertRecord* before = find(key);
  if (before == nullptr || (before->name() == like.name() && before->muted() == like.muted() &&
                            std::ranges::equal(before->tags(), like.tags()))) {
    return;
  }
  v1::AlertRecord& alert = edit(key);
  alert.set_name(like.name());
  alert.set_muted(like.muted());
  *alert.mutable_tags() = like.tags();
}

}  // namespace panelfleet::notify
