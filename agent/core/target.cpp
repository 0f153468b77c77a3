#include "core/target.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace panelfleet {

Expected<v1::Target> canonical_target(v1::Target target) {
  if (!target.all() && target.panels().empty() && target.tags().empty()) {
    return fail(R"(the target is empty; give "panels", "tags" or "all":true)");
  }
  for (auto* names : {target.mutable_panels(), target.mutable_tags()}) {
    for (std::string& name : *names) {
      name = fold(name);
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
  return target.all() || std::ranges::find(target.panels(), panel.id()) != target.panels().end() ||
         std::ranges::find_first_of(panel.tags(), target.tags()) != panel.tags().end();
}

}  // namespace panelfleet
