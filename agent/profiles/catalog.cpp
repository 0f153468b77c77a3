#include "profiles/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text.hpp"
#include "profiles/definition.hpp"
#include "profiles/model_text.hpp"
#include "profiles/sources.hpp"

namespace panelfleet::profiles {
namespace {

// Turns files into profiles: fills in what they inherit, and checks the result.
class CatalogBuilder {
 public:
  explicit CatalogBuilder(v1::ProfileFile vocabulary) : vocabulary_(std::move(vocabulary)) {}

  // Adds files that may be based on each other, or on those added before.
  void add(std::vector<ProfileSource> sources) {
    refuse_twins(sources);
    while (!sources.empty()) {
      const auto waits = [&](const ProfileSource& source) {
        return std::ranges::any_of(sources, [&](const ProfileSource& other) {
          return &other != &source && other.content.name() == source.content.based_on();
        });
      };
      const auto ready = std::ranges::find_if_not(sources, waits);
      if (ready == sources.end()) {
        complain(sources.front(), "based_on", "profiles are based on each other in a circle");
        return;
      }
      assemble(*ready);
      sources.erase(ready);
    }
  }

  std::vector<std::shared_ptr<const Profile>> profiles;
  std::vector<std::string> problems;

 private:
  void complain(const ProfileSource& source, const std::string& field, std::string_view cause) {
    const auto line = source.field_lines.find(field);
    complain(source, line == source.field_lines.end() ? 1 : line->second, cause);
  }

  void complain(const ProfileSource& source, int line, std::string_view cause) {
    problems.push_back(fmt::format("{}:{}: {}", source.file, line, cause));
  }

  void refuse_twins(const std::vector<ProfileSource>& sources) {
    std::map<std::string, std::string> files;
    for (const ProfileSource& source : sources) {
      const auto [first, fresh] = files.emplace(source.content.name(), source.file);
      if (!fresh) complain(source, "name", first->second + " has the same name");
    }
  }

  void assemble(const ProfileSource& source) {
    const size_t earlier_problems = problems.size();
    v1::ProfileFile file = inherited(source);
    if (problems.size() > earlier_problems) return;
    merge(source, file);
    check_heading(source, file);
    if (problems.size() > earlier_problems) return;

    std::vector<Setting> settings = settings_of(source, file);
    files_[file.name()] = file;
    std::erase_if(profiles, [&](const auto& profile) { return profile->name() == file.name(); });
    if (file.partial()) return;
    profiles.insert(profiles.begin(), std::make_shared<const Profile>(file, std::move(settings)));
    const auto is_polled = [](const Read& read) { return read.cadence != Cadence::on_demand; };
    if (std::ranges::none_of(profiles.front()->reads(), is_polled) &&
        problems.size() == earlier_problems) {
      complain(source, "setting",
               "no setting has a get that is polled, so nothing could tell that it answers");
    }
    if (file.has_network_standby() && !profiles.front()->network_standby()) {
      complain(source, "network_standby",
               "network_standby needs a `setting` that has a get, `values` that it takes, and a "
               "`remedy`");
    }
    if (!file.off_while().empty() && profiles.front()->off_while() == nullptr) {
      complain(source, "off_while", "off_while must name a switch that has a get and no select");
    }
  }

  v1::ProfileFile inherited(const ProfileSource& source) {
    const v1::ProfileFile& own = source.content;
    if (own.based_on().empty()) {
      v1::ProfileFile file;
      *file.mutable_words() = vocabulary_.words();
      return file;
    }
    const auto base = files_.find(own.based_on());
    if (base == files_.end()) {
      complain(source, "based_on", fmt::format("there is no profile {}", quote(own.based_on())));
      return {};
    }
    v1::ProfileFile file = base->second;
    if (own.name() != file.name()) {
      file.clear_models();
      file.clear_families();
      file.clear_evidence();
    }
    file.clear_partial();
    file.clear_without();
    for (const std::string& name : own.without()) {
      if (!remove_setting(file, name)) {
        complain(source, "without", fmt::format("{} has no {}", own.based_on(), quote(name)));
      }
      if (name == file.network_standby().setting()) file.clear_network_standby();
      if (name == file.off_while()) file.clear_off_while();
    }
    return file;
  }

  static bool remove_setting(v1::ProfileFile& file, const std::string& name) {
    const auto found = std::ranges::find(file.setting(), name, &Declaration::name);
    if (found == file.setting().end()) return false;
    file.mutable_setting()->erase(found);
    return true;
  }

  void merge(const ProfileSource& source, v1::ProfileFile& file) {
    v1::ProfileFile own = source.content;
    std::set<std::string> names;
    for (int i = 0; i < own.setting_size(); ++i) {
      Declaration& setting = *own.mutable_setting(i);
      const int line = source.setting_lines[i];
      if (!names.insert(setting.name()).second) {
        complain(source, line, fmt::format("setting {} is there twice", quote(setting.name())));
      }
      remove_setting(file, setting.name());
      const Declaration* word = find_declaration(vocabulary_, setting.name());
      if (!word) continue;
      if (setting.type() != v1::ProfileFile::TYPE_UNSPECIFIED && setting.type() != word->type()) {
        complain(source, line,
                 fmt::format("{} is a {} in every profile; use another name", setting.name(),
                             v1::ProfileFile::Type_Name(word->type())));
      }
      Declaration whole = *word;
      whole.MergeFrom(setting);
      setting = std::move(whole);
    }
    if (own.has_network_standby()) file.clear_network_standby();
    file.MergeFrom(own);
  }

  void check_heading(const ProfileSource& source, const v1::ProfileFile& file) {
    if (!is_name(source.content.name())) {
      complain(source, "name", "it needs a name of small letters, digits, - and _");
    }
    const protocol::Framing* framing = framing_of(file);
    if (framing == nullptr) {
      std::vector<std::string_view> names;
      for (const protocol::Framing* each : protocol::framings()) names.push_back(each->name);
      complain(
          source, "framing",
          fmt::format("it needs `based_on`, or one of the framings {}", fmt::join(names, ", ")));
      return;
    }
    if (file.tcp_port() > UINT16_MAX) {
      complain(source, "tcp_port", "it needs a tcp_port from 1 to 65535");
    }
    for (const auto& alert : source.content.alert()) {
      const auto frame = RequestPattern::parse(framing->notation, alert.frame());
      if (!frame) complain(source, "alert", "alert: " + frame.error());
      if (alert.raises() == v1::PanelState::ALERT_UNSPECIFIED) {
        complain(source, "alert", "an alert needs `raises`, such as OVERHEAT");
      }
    }
  }

  // In the vocabulary's order, and then the file's.
  std::vector<Setting> settings_of(const ProfileSource& source, const v1::ProfileFile& file) {
    std::vector<const Declaration*> declarations;
    for (const Declaration& word : vocabulary_.setting()) {
      if (const auto* setting = find_declaration(file, word.name()))
        declarations.push_back(setting);
    }
    for (const Declaration& setting : file.setting()) {
      if (!find_declaration(vocabulary_, setting.name())) declarations.push_back(&setting);
    }
    std::vector<Setting> settings;
    for (const Declaration* declaration : declarations) {
      if (auto definition = define(*declaration, file)) {
        settings.emplace_back(std::move(*definition));
      } else {
        complain(source, line_of(source, declaration->name()),
                 fmt::format("setting {}: {}", quote(declaration->name()), definition.error()));
      }
    }
    return settings;
  }

  static int line_of(const ProfileSource& source, const std::string& name) {
    const auto& settings = source.content.setting();
    const auto found = std::ranges::find(settings, name, &Declaration::name);
    return found == settings.end() ? 1 : source.setting_lines[found - settings.begin()];
  }

  v1::ProfileFile vocabulary_;
  std::map<std::string, v1::ProfileFile> files_;
};

}  // namespace

Expected<Catalog> Catalog::load(const std::filesystem::path& folder) {
  auto built_in = built_in_sources();
  if (!built_in) return std::unexpected(built_in.error());
  const auto vocabulary =
      std::ranges::find(*built_in, "vocabulary.textproto", &ProfileSource::file);
  CatalogBuilder builder(vocabulary->content);
  built_in->erase(vocabulary);
  builder.add(std::move(*built_in));

  if (!folder.empty()) {
    auto sources = read_sources(folder);
    if (!sources) return std::unexpected(sources.error());
    builder.add(std::move(*sources));
  }
  if (!builder.problems.empty()) return fail("{}", fmt::join(builder.problems, "\n"));

  Catalog catalog;
  catalog.profiles_ = std::move(builder.profiles);
  std::set<std::string> names;
  for (const auto& profile : catalog.profiles_) {
    for (const Setting& setting : profile->settings()) names.insert(setting.name());
  }
  catalog.setting_names_.assign(names.begin(), names.end());
  return catalog;
}

const Profile* Catalog::find(std::string_view name_or_model) const {
  const std::string wanted = fold(name_or_model);
  for (const auto& profile : profiles_) {
    if (profile->name() == wanted) return profile.get();
  }
  for (const auto& profile : profiles_) {
    for (const std::string& model : profile->description().models()) {
      if (fold(model) == wanted) return profile.get();
    }
  }
  return nullptr;
}

Catalog::Match Catalog::match(std::string_view written) const {
  if (const Profile* profile = find(written)) return {.profile = profile};
  const ModelText text(written);
  Match listed;
  Match related;
  for (const auto& profile : profiles_) {
    const v1::ProfileFile& file = profile->file();
    if (text.is(file.name())) return {.profile = profile.get()};
    const bool by_vendor = text.names_vendor(file.vendor());
    for (const std::string& model : file.models()) {
      const auto place = text.find_model(model);
      if (!place || listed.profile == profile.get()) continue;
      if (listed.profile == nullptr) {
        listed = {.profile = profile.get(), .guessed = *place > 0 && !by_vendor};
      } else if (find(model) != listed.profile) {
        return {};  // It names models of two profiles.
      }
    }
    for (const std::string& family : file.families()) {
      // Other makers use the same letters.
      const auto place = text.find_family(family);
      if (place && (*place == 0 || by_vendor) && related.profile == nullptr) {
        related = {.profile = profile.get(), .guessed = true};
      }
    }
  }
  return listed.profile != nullptr ? listed : related;
}

std::vector<const Profile*> Catalog::all() const {
  std::vector<const Profile*> all;
  all.reserve(profiles_.size());
  for (const auto& profile : profiles_) all.push_back(profile.get());
  std::ranges::sort(all, {}, &Profile::name);
  return all;
}

}  // namespace panelfleet::profiles
