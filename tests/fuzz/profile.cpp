#include <unistd.h>

#include <fstream>

#include "profiles/sources.hpp"
#include "targets.hpp"

namespace panelfleet::fuzz {
namespace {

// Profiles are read only from a folder.
struct ProfileFolder {
  ProfileFolder() { create_directory(path); }
  ProfileFolder(const ProfileFolder&) = delete;
  ~ProfileFolder() { remove_all(path); }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / fmt::format("panelfleet-fuzz-{}", getpid());
};

void try_setting(const profiles::Setting& setting, const protocol::Bytes& noise) {
  if (const auto value = setting.decode(noise)) require_sendable(*value);
  const v1::Profile::Setting& description = setting.description();
  std::vector<Value> offered;
  for (const std::string& option : description.options()) offered.push_back(text_value(option));
  if (description.max() > description.min()) {
    offered.push_back(number_value(description.min()));
    offered.push_back(number_value(description.max()));
  }
  for (const Value& value : offered) try_value(setting, value);
}

}  // namespace

void profile_file(std::string_view input) {
  static const ProfileFolder folder;
  const std::filesystem::path file = folder.path / "own.textproto";
  std::ofstream(file, std::ios::binary) << input;

  // A whole catalogue is slow to load, and most inputs fail before that.
  const auto sources = profiles::read_sources(folder.path);
  const auto loaded =
      sources ? profiles::Catalog::load(folder.path) : std::unexpected(sources.error());
  if (!loaded) {
    require_file_error(loaded.error(), file.string());
    return;
  }
  const profiles::Profile* profile = loaded->find(sources->at(0).content.name());
  if (profile == nullptr) return;  // It is only a base for others.
  require_sendable(profile->description());
  require(!profile->reads().empty(), "a panel can be polled");
  const protocol::Bytes noise(input.begin(), input.end());
  for (const profiles::Setting& setting : profile->settings()) try_setting(setting, noise);
}

}  // namespace panelfleet::fuzz
