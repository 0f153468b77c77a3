#include "config/inventory_matching.hpp"

#include <fmt/format.h>

#include <functional>
#include <map>
#include <set>

#include "config/inventory_ids.hpp"
#include "core/names.hpp"
#include "core/text.hpp"

namespace panelfleet::config {
namespace {

class PanelMatcher {
 public:
  using Key = std::function<std::string(const v1::Panel&)>;
  using Fits = std::function<bool(const v1::Panel& row, const v1::Panel& present)>;

  PanelMatcher(const Inventory& rows, const Inventory& present)
      : matches(rows.size()), rows_(rows), present_(present) {}

  std::vector<const v1::Panel*> matches;

  // Of those still free, pairs the ones that have the same key and fit only each other.
  void match(const Key& row_key, const Key& present_key, const Fits& fits) {
    std::map<std::string, Group> groups;
    for (size_t i = 0; i < rows_.size(); ++i) {
      if (matches[i] == nullptr) groups[row_key(rows_[i])].rows.push_back(i);
    }
    for (const v1::Panel& panel : present_) {
      if (!matched_.contains(&panel)) groups[present_key(panel)].present.push_back(&panel);
    }
    groups.erase("");
    for (const auto& [key, group] : groups) pair_up(group, fits);
  }

 private:
  struct Group {
    std::vector<size_t> rows;
    std::vector<const v1::Panel*> present;
  };

  void pair_up(const Group& group, const Fits& fits) {
    constexpr size_t max_comparisons = 250'000;
    if (group.rows.size() * group.present.size() > max_comparisons) return;
    std::map<size_t, std::vector<const v1::Panel*>> candidates;
    std::map<const v1::Panel*, int> claims;
    for (const size_t row : group.rows) {
      for (const v1::Panel* panel : group.present) {
        if (!fits(rows_[row], *panel)) continue;
        candidates[row].push_back(panel);
        ++claims[panel];
      }
    }
    for (const auto& [row, panels] : candidates) {
      if (panels.size() > 1 || claims[panels.front()] > 1) continue;
      matches[row] = panels.front();
      matched_.insert(panels.front());
    }
  }

  const Inventory& rows_;
  const Inventory& present_;
  std::set<const v1::Panel*> matched_;
};

}  // namespace

std::vector<const v1::Panel*> match_panels(const Inventory& rows, const Inventory& present,
                                           bool by_monitor_id) {
  const auto always = [](const v1::Panel&, const v1::Panel&) { return true; };
  const auto id = [](const v1::Panel& panel) { return panel.id(); };
  const auto address = [&](const v1::Panel& panel) {
    if (panel.address().empty() || !by_monitor_id) return panel.address();
    return fmt::format("{} {}", panel.address(), panel.monitor_id());
  };
  const auto name = [](const v1::Panel& panel) { return fold(panel.name()); };
  // A row with an id and an address of its own is another panel, whatever it is called.
  const auto namesake = [](const v1::Panel& row, const v1::Panel& panel) {
    return row.id().empty() && may_share_place(row, panel);
  };

  PanelMatcher matcher(rows, present);
  matcher.match(id, id, always);
  matcher.match(address, address, always);
  matcher.match(name, name, namesake);
  matcher.match([](const v1::Panel& row) { return id_from_name(row.name()); },
                [](const v1::Panel& panel) { return panel.name().empty() ? panel.id() : ""; },
                namesake);
  return std::move(matcher.matches);
}

std::vector<const v1::Panel*> match_namesakes(const Inventory& rows, const Inventory& present) {
  const auto id = [](const v1::Panel& panel) { return panel.id(); };
  const auto name = [](const v1::Panel& panel) { return id_from_name(panel.name()); };
  const auto name_and_address = [&](const v1::Panel& panel) {
    return fmt::format("{} {} {}", name(panel), panel.address(), panel.monitor_id());
  };
  const auto lacks_id = [](const v1::Panel& row, const v1::Panel&) { return row.id().empty(); };
  const auto in_place = [](const v1::Panel& row, const v1::Panel& panel) {
    return row.id().empty() && may_share_place(row, panel);
  };
  const auto with_same_tags = [&](const v1::Panel& row, const v1::Panel& panel) {
    return row.tags_size() == panel.tags_size() && in_place(row, panel);
  };

  PanelMatcher matcher(rows, present);
  matcher.match(id, id, std::not_fn(lacks_id));
  matcher.match(name_and_address, name_and_address, in_place);
  // Before the address alone, since two shops' addresses may have been exchanged.
  matcher.match(name, name, with_same_tags);
  matcher.match(name_and_address, name_and_address, lacks_id);
  matcher.match(name, name, in_place);
  return std::move(matcher.matches);
}

}  // namespace panelfleet::config
