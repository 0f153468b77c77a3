#include "profiles/labels.hpp"

#include <algorithm>
#include <cctype>

#include "panelfleet/v1/profile_file.pb.h"

namespace panelfleet::profiles {
namespace {

// Takes the longest run of words that the file knows from the front of `name`, or else one word.
std::string take_phrase(std::string_view& name, const v1::ProfileFile& file) {
  std::string phrase(name);
  while (!file.words().contains(phrase) && phrase.contains('_')) phrase.resize(phrase.rfind('_'));
  name.remove_prefix(std::min(phrase.size() + 1, name.size()));
  if (file.words().contains(phrase)) return file.words().at(phrase);

  const std::string stem = phrase.substr(0, phrase.find_last_not_of("0123456789") + 1);
  if (!file.words().contains(stem)) return phrase;
  return file.words().at(stem) + " " + phrase.substr(stem.size());
}

}  // namespace

std::string make_label(std::string_view name, const v1::ProfileFile& file) {
  std::string label;
  while (!name.empty()) {
    if (!label.empty()) label += ' ';
    label += take_phrase(name, file);
  }
  if (!label.empty()) {
    label.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(label.front())));
  }
  return label;
}

}  // namespace panelfleet::profiles
