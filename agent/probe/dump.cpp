#include "probe/dump.hpp"

#include <fmt/format.h>

#include "core/version.hpp"

namespace panelfleet::probe {
namespace {

using Purpose = TranscriptEntry::Purpose;

std::string meaning_of(const TranscriptEntry& entry) {
  const profiles::Read* read = entry.profile->find_read(entry.request);
  if (entry.purpose == Purpose::left_out) {
    return read->steps.size() > 1 ? "left out: it needs a set"
                                  : "left out: it changes other panels; give --profile to send it";
  }
  if (!entry.reply) return "no reply";
  if (entry.refused || read == nullptr) return entry.profile->explain(*entry.reply);
  std::string meaning;
  for (const profiles::Setting* setting : read->settings) {
    const auto value = setting->decode(entry.reply->data);
    meaning += fmt::format("{}{} = {}", meaning.empty() ? "" : ", ", setting->name(),
                           value ? to_text(*value) : "(none)");
  }
  return meaning;
}

std::string entry_text(const TranscriptEntry& entry) {
  std::string text = entry.profile->explain(entry.request);
  if (entry.purpose != Purpose::left_out) {
    text += fmt::format(" (as {}, id {})", entry.profile->name(), *entry.request.monitor_id);
  }
  for (const WireTurn& turn : entry.turns) {
    if (!turn.sent.empty()) text += "\n  > " + protocol::to_hex(turn.sent);
    if (!turn.received.empty()) text += "\n  < " + protocol::to_hex(turn.received);
    if (turn.withheld > 0) text += fmt::format("\n  # {} more bytes came", turn.withheld);
  }
  return fmt::format("{}\n  {}\n", text, meaning_of(entry));
}

std::string transcript_text(const Transcript& transcript) {
  std::string text;
  Purpose previous = Purpose::identify;
  for (const TranscriptEntry& entry : transcript) {
    if (previous == Purpose::identify && entry.purpose != Purpose::identify) {
      text += fmt::format("\n# Every read of {} on monitor id {}\n", entry.profile->name(),
                          *entry.request.monitor_id);
    }
    previous = entry.purpose;
    text += entry_text(entry);
  }
  return text;
}

}  // namespace

std::string profile_names(const Finding& finding) {
  std::vector<std::string> names;
  names.reserve(finding.fits.size());
  for (const profiles::Profile* profile : finding.fits) names.push_back(profile->name());
  return fmt::format("{}", fmt::join(names, " or "));
}

std::string verdict(const Address& address, const Finding& finding) {
  std::string text = fmt::format("{} id {}: ", to_string(address), finding.monitor_id);
  if (finding.fits.size() > 1) {
    return text + fmt::format("cannot tell whether it is {}; keep one of them in its row{}",
                              profile_names(finding),
                              finding.model.empty() ? ", or switch it on and probe again" : "");
  }
  text += profile_names(finding);
  if (!finding.model.empty()) text += ", model " + finding.model;
  if (finding.inexact_fit) text += " (the nearest profile, not a full match; see --dump)";
  return text;
}

std::string write_dump(std::span<const LineReport> reports) {
  std::string text = fmt::format("# panelfleet {}: > was sent, < came back\n", version());
  for (const LineReport& report : reports) {
    if (report.transcript.empty()) continue;
    text += fmt::format("\n# {}\n", to_string(report.address));
    for (const Finding& finding : report.findings) {
      text += fmt::format("# {}\n", verdict(report.address, finding));
    }
    text += transcript_text(report.transcript);
  }
  return text;
}

}  // namespace panelfleet::probe
