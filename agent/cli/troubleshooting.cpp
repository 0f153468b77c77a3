#include "cli/troubleshooting.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "cli/output.hpp"
#include "profiles/input.hpp"

namespace panelfleet::cli {
namespace {

std::string_view heading_of(Symptom symptom) {
  switch (symptom) {
    case Symptom::not_on:
      return "It did not come on";
    case Symptom::not_off:
      return "It will not go off";
    case Symptom::wrong_input:
      return "It shows the wrong input";
    case Symptom::no_mail:
      return "No mail came";
    case Symptom::no_answer:
      break;
  }
  return "It does not answer";
}

}  // namespace

std::optional<Symptom> symptom_of(const v1::Command& command, const v1::Result& result) {
  const v1::Result::Outcome outcome = result.outcome();
  const bool silent = outcome == v1::Result::UNREACHABLE;
  if (!silent && outcome != v1::Result::REFUSED && outcome != v1::Result::MISMATCH) {
    return std::nullopt;
  }
  const auto failed = [&](const std::string& setting) {
    return command.set().contains(setting) && !result.values().contains(setting);
  };
  // A panel that does not wake is silent too.
  if (failed("power") && profiles::parse_switch(command.set().at("power")).value_or(false)) {
    return Symptom::not_on;
  }
  if (silent) return Symptom::no_answer;
  if (failed("power")) return Symptom::not_off;
  if (failed("source")) return Symptom::wrong_input;
  return std::nullopt;
}

void point_to_troubleshooting(const std::set<Symptom>& symptoms) {
  if (symptoms.empty()) return;
  std::vector<std::string_view> headings(symptoms.size());
  std::ranges::transform(symptoms, headings.begin(), heading_of);
  print_stderr(
      fmt::format("See \"{}\" in /usr/share/doc/panelfleet/guides/troubleshooting.md "
                  "(docs/guides in a checkout).",
                  fmt::join(headings, R"(" and ")")));
}

}  // namespace panelfleet::cli
