#include "cli/selection.hpp"

#include <set>

#include "core/target.hpp"
#include "core/text.hpp"

namespace panelfleet::cli {
namespace {

using NameList = google::protobuf::RepeatedPtrField<std::string>;

void add_listed(const std::vector<std::string>& lists, NameList& names) {
  for (const std::string& list : lists) {
    for (std::string& name : CLI::detail::split(list, ',')) names.Add(std::move(name));
  }
}

// Copies those of `wanted` that are `here` to `share`, and adds what is `here` to `known`.
void take_share(const NameList& wanted, std::set<std::string> here, NameList& share,
                std::set<std::string>& known) {
  for (const std::string& name : wanted) {
    if (here.contains(name)) *share.Add() = name;
  }
  known.merge(here);
}

Expected<> check_known(std::string_view what, const NameList& wanted,
                       const std::set<std::string>& known) {
  for (const std::string& name : wanted) {
    if (known.contains(name)) continue;
    const auto close = nearest(name, std::vector(known.begin(), known.end()));
    return fail("no panel has the {} {}; {}", what, quote(name),
                close ? fmt::format("did you mean {}?", quote(*close))
                      : "`panelfleet report assets` lists them");
  }
  return {};
}

}  // namespace

std::vector<CLI::Option*> add_selection_flags(CLI::App& command, SelectionFlags& flags) {
  const auto add = [&](const char* name, auto& values, const char* type, const char* help) {
    return command.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
  };
  return {add("-t,--tag", flags.tags, "TAG", "The panels with this tag; may be repeated"),
          add("--with-tag", flags.with_tags, "TAG", "Of those, only the ones that have this tag"),
          add("--except", flags.except_panels, "PANEL", "But not this panel"),
          add("--except-tag", flags.except_tags, "TAG", "But none that has this tag")};
}

Expected<v1::Target> to_target(const SelectionFlags& flags) {
  v1::Target target;
  target.set_all(flags.all || flags.empty());
  add_listed(flags.panels, *target.mutable_panels());
  add_listed(flags.tags, *target.mutable_tags());
  add_listed(flags.with_tags, *target.mutable_with_tags());
  add_listed(flags.except_panels, *target.mutable_except_panels());
  add_listed(flags.except_tags, *target.mutable_except_tags());
  return canonical_target(std::move(target));
}

Expected<std::map<std::string, v1::Target>> split_by_site(
    const v1::Target& target, const client::ByName<client::SiteMirror>& sites) {
  std::map<std::string, v1::Target> shares;
  std::set<std::string> known_ids;
  std::set<std::string> known_tags;
  for (const auto& [name, site] : sites) {
    std::set<std::string> ids;
    std::set<std::string> tags;
    for (const auto& [id, panel] : site.panels) {
      ids.insert(id);
      tags.insert(panel.tags().begin(), panel.tags().end());
    }
    v1::Target share = target;
    share.clear_panels();
    share.clear_tags();
    take_share(target.panels(), std::move(ids), *share.mutable_panels(), known_ids);
    take_share(target.tags(), std::move(tags), *share.mutable_tags(), known_tags);
    // A site with no panels still has a share of a plain `all`, so that its faults are told.
    const auto included = [&](const auto& panel) { return target_includes(share, panel.second); };
    if ((share.all() && !is_narrowed(share)) || std::ranges::any_of(site.panels, included)) {
      shares[name] = std::move(share);
    }
  }
  auto known = check_known("id", target.panels(), known_ids);
  if (known) known = check_known("tag", target.tags(), known_tags);
  if (known) known = check_known("tag", target.with_tags(), known_tags);
  if (known) known = check_known("id", target.except_panels(), known_ids);
  if (known) known = check_known("tag", target.except_tags(), known_tags);
  if (!known) return std::unexpected(known.error());
  if (shares.empty() && is_narrowed(target)) {
    return fail("no panel is left after --with-tag, --except and --except-tag");
  }
  return shares;
}

std::vector<report::Asset> selected_assets(const std::map<std::string, v1::Target>& shares,
                                           const client::FleetMirror& fleet) {
  std::vector<report::Asset> assets;
  for (const auto& [name, share] : shares) {
    const client::SiteMirror& site = fleet.sites().at(name);
    for (const auto& [id, panel] : site.panels) {
      if (target_includes(share, panel))
        assets.emplace_back(panel, site.state_of(id), !site.online());
    }
  }
  return assets;
}

}  // namespace panelfleet::cli
