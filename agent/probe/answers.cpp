#include "probe/answers.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/text.hpp"

namespace panelfleet::probe {
namespace {

constexpr std::array identifying_settings{"source", "model", "serial_number"};

const profiles::Read* read_of(const profiles::Profile& profile, std::string_view name) {
  const profiles::Setting* setting = profile.find(name);
  return setting != nullptr ? setting->read() : nullptr;
}

}  // namespace

std::vector<protocol::Frame> Answers::questions(const profiles::Profile& profile) {
  std::vector<protocol::Frame> requests;
  for (const char* name : identifying_settings) {
    const profiles::Read* read = read_of(profile, name);
    if (read != nullptr && read->safe_to_probe) requests.push_back(read->request);
  }
  return requests;
}

void Answers::add_report(const protocol::Frame& request, protocol::Bytes data) {
  answers_.push_back({.request = request, .report = std::move(data)});
}

void Answers::add_failure(const protocol::Frame& request, bool refused) {
  answers_.push_back({.request = request, .refused = refused});
}

const Answers::Answer* Answers::find(const protocol::Frame& request) const {
  const auto answer = std::ranges::find(answers_, request, &Answer::request);
  return answer == answers_.end() ? nullptr : &*answer;
}

const Answers::Answer* Answers::find(const profiles::Profile& profile,
                                     std::string_view setting) const {
  const profiles::Read* read = read_of(profile, setting);
  return read != nullptr ? find(read->request) : nullptr;
}

std::string Answers::text(const profiles::Profile& profile, std::string_view setting) const {
  const Answer* answer = find(profile, setting);
  if (answer == nullptr || !answer->report) return {};
  const auto value = profile.find(setting)->decode(*answer->report);
  return value ? to_text(*value) : "";
}

bool Answers::lists_model(const profiles::Profile& profile) const {
  // Panels add a brand before the model, or a region after it.
  const std::string model = fold(text(profile, "model"));
  return std::ranges::any_of(profile.description().models(), [&](const std::string& listed) {
    return model.contains(fold(listed));
  });
}

int Answers::contradictions(const profiles::Profile& profile, const Profiles& rivals) const {
  if (lists_model(profile)) return 0;
  // A panel that is off may refuse what it has.
  const Answer* source = find(profile, "source");
  const bool awake = source != nullptr && source->report;

  int count = !profile.description().models().empty() && !text(profile, "model").empty() ? 1 : 0;
  for (const std::string_view name : identifying_settings) {
    const Answer* answer = find(profile, name);
    if (answer == nullptr) {
      const auto has_it = [&](const profiles::Profile* rival) {
        return !text(*rival, name).empty();
      };
      count += std::ranges::any_of(rivals, has_it) ? 1 : 0;
    } else if (answer->refused) {
      count += awake ? 1 : 0;
    } else if (answer->report && name == "source") {
      const std::string value = text(profile, name);
      count += value.empty() || value.starts_with("unknown_") ? 1 : 0;
    }
  }
  return count;
}

Profiles Answers::best_fits(const Profiles& candidates) const {
  std::map<int, Profiles> ranks;
  for (const profiles::Profile* profile : candidates) {
    ranks[lists_model(*profile) ? -1 : contradictions(*profile, candidates)].push_back(profile);
  }
  return ranks.begin()->second;
}

}  // namespace panelfleet::probe
