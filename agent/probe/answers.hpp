#pragma once

#include <optional>
#include <string>
#include <vector>

#include "probe/targets.hpp"

namespace panelfleet::probe {

// What one panel answered, and which profiles that fits.
class Answers {
 public:
  // The reads that tell a profile from its rivals, and name the panel.
  static std::vector<protocol::Frame> questions(const profiles::Profile& profile);

  bool asked(const protocol::Frame& request) const { return find(request) != nullptr; }
  void add_report(const protocol::Frame& request, protocol::Bytes data);
  void add_failure(const protocol::Frame& request, bool refused);

  // A reading as `profile` understands it, or empty.
  std::string text(const profiles::Profile& profile, std::string_view setting) const;

  // The candidates that the answers contradict least. More than one cannot be told apart.
  Profiles best_fits(const Profiles& candidates) const;
  // How many answers a panel of this profile would not have given.
  int contradictions(const profiles::Profile& profile, const Profiles& rivals) const;

 private:
  struct Answer {
    protocol::Frame request;
    bool refused = false;
    std::optional<protocol::Bytes> report;
  };

  const Answer* find(const protocol::Frame& request) const;
  const Answer* find(const profiles::Profile& profile, std::string_view setting) const;
  bool lists_model(const profiles::Profile& profile) const;

  std::vector<Answer> answers_;
};

}  // namespace panelfleet::probe
