#include "core/target.hpp"

#include <algorithm>

#include "core/names.hpp"
#include "core/text.hpp"

namespace panelfleet {
namespace {

using NameField = google::protobuf::RepeatedPtrField<std::string>;

bool has(const NameField& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

bool has_any(const NameField& names, const NameField& wanted) {
  return std::ranges::find_first_of(names, wanted) != names.end();
}

}  // namespace

Expected<v1::Target> canonical_target(v1::Target target) {
  if (!target.all() && target.panels().empty() && target.tags().empty()) {
    return fail(R"(the target is empty; give "panels", "tags" or "all":true)");
  }
  for (auto* names : {target.mutable_panels(), target.mutable_tags(), target.mutable_with_tags(),
                      target.mutable_except_panels(), target.mutable_except_tags()}) {
    const bool ids = names == &target.panels() || names == &target.except_panels();
    for (std::string& name : *names) {
      name = ids ? fold(name) : fold_tag(name);
      if (!is_name(name)) {
        return fail(
            "{} in the target is not an id or a tag; those are 1 to 64 of a-z, 0-9, _ and -",
            quote(name));
      }
    }
  }
  return target;
}

bool target_includes(const v1::Target& target, const v1::Panel& panel) {
  const bool selected =
      target.all() || has(target.panels(), panel.id()) || has_any(panel.tags(), target.tags());
  return selected && !narrowing_excludes(target, panel);
}

bool narrowing_excludes(const v1::Target& target, const v1::Panel& panel) {
  return has(target.except_panels(), panel.id()) || has_any(panel.tags(), target.except_tags()) ||
         !std::ranges::all_of(target.with_tags(),
                              [&](const std::string& tag) { return has(panel.tags(), tag); });
}

bool is_narrowed(const v1::Target& target) {
  return !target.with_tags().empty() || !target.except_panels().empty() ||
         !target.except_tags().empty();
}

std::vector<std::string> unknown_tag_warnings(const v1::Target& target,
                                              const std::set<std::string>& known_tags) {
  const std::vector<std::string> candidates(known_tags.begin(), known_tags.end());
  std::vector<std::string> warnings;
  for (const auto* tags : {&target.tags(), &target.with_tags(), &target.except_tags()}) {
    for (const std::string& tag : *tags) {
      if (known_tags.contains(tag)) continue;
      const auto meant = nearest(tag, candidates);
      warnings.push_back(fmt::format("no panel has the tag {}{}", quote(tag),
                                     meant ? fmt::format(" (did you mean {}?)", *meant) : ""));
    }
  }
  return warnings;
}

}  // namespace panelfleet
