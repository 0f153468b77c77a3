#include "console/profile_labels.hpp"

#include <algorithm>

#include "profiles/labels.hpp"
#include "profiles/sources.hpp"

namespace panelfleet::console {
namespace {

v1::ProfileFile load_vocabulary() {
  // What is built in cannot fail to load.
  const auto sources = profiles::built_in_sources().value();
  return std::ranges::find(sources, "vocabulary.textproto", &profiles::ProfileSource::file)
      ->content;
}

}  // namespace

void add_missing_labels(v1::Profile& profile) {
  for (v1::Profile::Setting& setting : *profile.mutable_settings()) {
    if (!setting.label().empty()) continue;
    static const v1::ProfileFile vocabulary = load_vocabulary();
    setting.set_label(profiles::make_label(setting.name(), vocabulary));
    for (const std::string& option : setting.options()) {
      setting.add_option_labels(profiles::make_label(option, vocabulary));
    }
  }
}

}  // namespace panelfleet::console
