#include "client/effects.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <set>

#include "core/target.hpp"
#include "core/text.hpp"
#include "core/value.hpp"

namespace panelfleet::client {
namespace {

using SiteNames = std::vector<std::string>;

v1::Result dry_run_result(const std::string& site, const Expected<v1::Answer>& answer) {
  v1::Result result;
  result.set_site(site);
  result.set_total(1);
  if (!answer) {
    result.set_outcome(v1::Result::UNREACHABLE);
    result.set_detail(answer.error());
  } else if (!answer->error().empty()) {
    result.set_outcome(answer->can_force() ? v1::Result::REFUSED : v1::Result::INVALID);
    result.set_detail(answer->error());
    result.set_can_force(answer->can_force());
  } else {
    result.set_outcome(v1::Result::OK);
    *result.mutable_effect() = answer->effect();
  }
  return result;
}

// One thing that happens to panels, as it is said of one and of several.
struct Happening {
  // The order in which they are told.
  enum class Kind { off, on, setting, schedule, hold };

  Kind kind;
  std::string of_one;
  std::string of_several;

  auto operator<=>(const Happening&) const = default;
};

Happening change_of_schedule(const v1::Effect::Group& group, const std::string& edited) {
  const std::string& from = group.from_schedule();
  const std::string& to = group.to_schedule();
  const auto say = [](std::string_view one, std::string_view several, const std::string& rest) {
    return Happening{.kind = Happening::Kind::schedule,
                     .of_one = fmt::format("{} {}", one, rest),
                     .of_several = fmt::format("{} {}", several, rest)};
  };
  if (to.empty()) return say("is", "are", "left with no schedule");
  if (from.empty()) return say("comes", "come", fmt::format("under `{}`", to));
  return say("passes", "pass",
             to == edited ? fmt::format("from `{}`", from) : fmt::format("to `{}`", to));
}

std::vector<Happening> happenings_of(const v1::Effect::Group& group, const std::string& edited) {
  using enum Happening::Kind;
  std::vector<Happening> found;
  if (group.power() == v1::PanelState::ON) {
    found.emplace_back(on, "comes on now", "come on now");
  } else if (group.power() != v1::PanelState::POWER_UNSPECIFIED) {
    found.emplace_back(off, "goes off now", "go off now");
  }
  for (const auto& [name, value] : group.set()) {
    const std::string what = fmt::format("{}={} now", name, to_text(value));
    found.emplace_back(setting, "gets " + what, "get " + what);
  }
  if (group.from_schedule() != group.to_schedule()) {
    found.push_back(change_of_schedule(group, edited));
  }
  if (group.hold_ends()) found.emplace_back(hold, "loses its hold", "lose their holds");
  return found;
}

std::string first_few(const std::vector<std::string>& names) {
  constexpr size_t shown = 8;
  if (names.size() <= shown) return fmt::format("{}", fmt::join(names, ", "));
  return fmt::format("{} and {} more", fmt::join(std::span(names).first(shown), ", "),
                     names.size() - shown);
}

// Gathers the effects of several sites, so that what they share is said once.
class EffectSummary {
 public:
  EffectSummary(const Edit& edit, std::span<const v1::Result> results)
      : name_(name_of(edit)),
        stores_(edit.has_put_schedule() || edit.has_put_policy()),
        site_count_(results.size()) {
    for (const v1::Result& result : results) {
      result.has_effect() ? add(result.site(), result.effect()) : unknown_.push_back(result.site());
    }
  }

  std::vector<std::string> lines() const {
    if (unknown_.size() == site_count_) return {};
    std::vector<std::string> lines{headline()};
    if (!unknown_.empty()) lines.push_back("That does not count " + first_few(unknown_));
    for (const auto& [happening, panels] : panels_) {
      if (happening.kind == Happening::Kind::off) lines.push_back("Off: " + first_few(panels));
      if (happening.kind == Happening::Kind::on) lines.push_back("On: " + first_few(panels));
    }
    for (const auto* notes : {&replacements_, &remarks_}) {
      for (const auto& [text, sites] : *notes) {
        const bool everywhere = sites.size() == site_count_;
        lines.push_back(everywhere ? text : fmt::format("{} (at {})", text, first_few(sites)));
      }
    }
    return lines;
  }

 private:
  void add(const std::string& site, const v1::Effect& effect) {
    for (const v1::Effect::Group& group : effect.groups()) {
      for (const Happening& happening : happenings_of(group, name_)) {
        for (const std::string& id : group.panels()) {
          panels_[happening].push_back(site_count_ > 1 ? fmt::format("{}/{}", site, id) : id);
        }
      }
    }
    if (stores_ && effect.replaces()) replacements_[replacement(effect)].push_back(site);
    for (const std::string& remark : effect.remarks()) remarks_["Note: " + remark].push_back(site);
  }

  std::string replacement(const v1::Effect& effect) const {
    if (effect.changes().empty()) return fmt::format("It is the same as the stored `{}`", name_);
    return fmt::format("It replaces the stored `{}`: {}", name_, fmt::join(effect.changes(), "; "));
  }

  std::string headline() const {
    std::vector<std::string> parts;
    parts.reserve(panels_.size());
    for (const auto& [happening, panels] : panels_) {
      parts.push_back(fmt::format("{} {}", panels.size(),
                                  panels.size() == 1 ? happening.of_one : happening.of_several));
    }
    return parts.empty() ? "No panel changes now" : fmt::format("{}", fmt::join(parts, "; "));
  }

  std::string name_;
  bool stores_;
  size_t site_count_;
  SiteNames unknown_;
  std::map<Happening, std::vector<std::string>> panels_;
  ByName<SiteNames> replacements_;
  ByName<SiteNames> remarks_;
};

}  // namespace

std::string name_of(const Edit& edit) {
  if (edit.has_put_schedule()) return fold(edit.put_schedule().name());
  if (edit.has_put_policy()) return fold(edit.put_policy().name());
  return fold(edit.delete_schedule().empty() ? edit.delete_policy() : edit.delete_schedule());
}

void dry_run(const Ask& ask, const std::vector<std::string>& sites, const Edit& edit,
             std::function<void(std::vector<v1::Result>)> done) {
  if (sites.empty()) {
    done({});
    return;
  }
  struct Gathering {
    std::vector<v1::Result> results;
    size_t missing;
    std::function<void(std::vector<v1::Result>)> done;
  };
  const auto gathering = std::make_shared<Gathering>(std::vector<v1::Result>(sites.size()),
                                                     sites.size(), std::move(done));
  v1::Query query;
  *query.mutable_dry_run() = edit;
  for (size_t i = 0; i < sites.size(); ++i) {
    ask(sites[i], query, [gathering, i, site = sites[i]](const Expected<v1::Answer>& answer) {
      gathering->results[i] = dry_run_result(site, answer);
      if (--gathering->missing == 0) gathering->done(std::move(gathering->results));
    });
  }
}

std::vector<std::string> effect_lines(const Edit& edit, std::span<const v1::Result> results) {
  return EffectSummary(edit, results).lines();
}

std::vector<std::string> target_warnings(const Edit& edit, const FleetMirror& fleet,
                                         const std::vector<std::string>& sites) {
  const auto target = canonical_target(edit.has_put_policy() ? edit.put_policy().target()
                                                             : edit.put_schedule().target());
  if (!target) return {};
  std::set<std::string> tags;
  std::vector<std::string> ids;
  for (const std::string& name : sites) {
    const SiteMirror* site = fleet.find(name);
    if (site == nullptr) continue;
    for (const auto& [id, panel] : site->panels) {
      ids.push_back(id);
      tags.insert(panel.tags().begin(), panel.tags().end());
    }
  }
  std::ranges::sort(ids);
  std::vector<std::string> warnings = unknown_tag_warnings(*target, tags);
  for (const auto* listed : {&target->panels(), &target->except_panels()}) {
    for (const std::string& id : *listed) {
      if (std::ranges::binary_search(ids, id)) continue;
      const auto meant = nearest(id, ids);
      warnings.push_back(fmt::format("no panel has the id {}{}", quote(id),
                                     meant ? fmt::format(" (did you mean {}?)", *meant) : ""));
    }
  }
  return warnings;
}

}  // namespace panelfleet::client
