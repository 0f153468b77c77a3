#include "config/inventory_ids.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "core/names.hpp"

namespace panelfleet::config {
namespace {

// The labels that say where a panel is, widest first. Ids are made from them, so the order is
// fixed.
constexpr auto place_labels = std::to_array<const char*>(
    {"site", "shop", "store", "branch", "filiale", "location", "standort", "city", "ort",
     "building", "floor", "area", "room", "raum"});

std::vector<std::string> places_and_tags(const v1::Panel& panel) {
  std::vector<std::string> words;
  const auto add = [&](const std::string& word) {
    if (!word.empty() && std::ranges::count(words, word) == 0) words.push_back(word);
  };
  for (const char* label : place_labels) {
    if (panel.labels().contains(label)) add(id_from_name(panel.labels().at(label)));
  }
  std::ranges::for_each(panel.tags(), add);
  return words;
}

// The first word that only this one of the namesakes has, or else all that some of them lack.
std::string distinction(const v1::Panel& panel, const std::map<std::string, size_t>& uses,
                        size_t namesakes) {
  std::string uncommon;
  for (const std::string& word : places_and_tags(panel)) {
    if (uses.at(word) == 1) return word;
    if (uses.at(word) < namesakes) uncommon += word + " ";
  }
  return uncommon;
}

}  // namespace

void derive_ids(std::span<v1::Panel> panels, const std::set<std::string>& taken) {
  std::map<std::string, std::vector<v1::Panel*>> by_id;
  for (v1::Panel& panel : panels) {
    by_id[panel.id().empty() ? id_from_name(panel.name()) : panel.id()].push_back(&panel);
  }
  by_id.erase("");
  for (const auto& [id, namesakes] : by_id) {
    const size_t count = namesakes.size() + taken.count(id);
    std::map<std::string, size_t> uses;
    for (const v1::Panel* panel : namesakes) {
      if (count == 1) break;
      for (const std::string& word : places_and_tags(*panel)) ++uses[word];
    }
    for (v1::Panel* panel : namesakes) {
      if (!panel->id().empty()) continue;
      panel->set_id(count == 1 ? id : id_from_name(distinction(*panel, uses, count) + " " + id));
    }
  }
}

std::string free_id(const std::string& wished,
                    const std::function<bool(const std::string&)>& taken) {
  std::string id = wished;
  for (int number = 2; taken(id); ++number) {
    const std::string suffix = "-" + std::to_string(number);
    id = wished.substr(0, 64 - suffix.size()) + suffix;
  }
  return id;
}

bool may_share_place(const v1::Panel& a, const v1::Panel& b) {
  for (const char* label : place_labels) {
    if (a.labels().contains(label) && b.labels().contains(label) &&
        id_from_name(a.labels().at(label)) != id_from_name(b.labels().at(label))) {
      return false;
    }
  }
  const auto within = [](const v1::Panel& few, const v1::Panel& many) {
    return std::ranges::all_of(few.tags(), [&](const std::string& tag) {
      return std::ranges::count(many.tags(), tag) > 0;
    });
  };
  return within(a, b) || within(b, a);
}

}  // namespace panelfleet::config
