#include "profiles/model_text.hpp"

#include <algorithm>
#include <cctype>

#include "core/text.hpp"

namespace panelfleet::profiles {

ModelText::ModelText(std::string_view text) {
  bool in_word = false;
  for (const char c : fold(text)) {
    const bool counts = std::isalnum(static_cast<unsigned char>(c)) != 0;
    if (counts && !in_word) starts_.push_back(letters_.size());
    if (counts) letters_ += c;
    in_word = counts;
  }
}

bool ModelText::is(std::string_view name) const { return letters_ == ModelText(name).letters_; }

// By its last word, since people shorten AG Neovo to Neovo.
bool ModelText::names_vendor(std::string_view vendor) const {
  const ModelText name(vendor);
  return !name.starts_.empty() && letters_.contains(name.letters_.substr(name.starts_.back()));
}

std::optional<size_t> ModelText::find_model(std::string_view model) const {
  const std::string wanted = ModelText(model).letters_;
  if (wanted.empty()) return std::nullopt;
  for (const size_t start : starts_) {
    const size_t end = start + wanted.size();
    const bool ends_word = end == letters_.size() || std::ranges::binary_search(starts_, end);
    if (ends_word && letters_.compare(start, wanted.size(), wanted) == 0) return start;
  }
  return std::nullopt;
}

std::optional<size_t> ModelText::find_family(std::string_view pattern) const {
  std::string wanted = fold(pattern);
  std::erase_if(wanted, [](unsigned char c) { return c != '#' && std::isalnum(c) == 0; });
  if (wanted.empty()) return std::nullopt;
  const auto fits = [](char sought, char c) {
    return sought == '#' ? c >= '0' && c <= '9' : sought == c;
  };
  for (const size_t start : starts_) {
    if (std::ranges::equal(wanted, letters_.substr(start, wanted.size()), fits)) return start;
  }
  return std::nullopt;
}

}  // namespace panelfleet::profiles
