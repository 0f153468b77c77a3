#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace panelfleet::profiles {

// A model as somebody wrote it, among other words. Case, spaces and punctuation do not count.
class ModelText {
 public:
  explicit ModelText(std::string_view text);

  bool is(std::string_view name) const;
  bool names_vendor(std::string_view vendor) const;

  // The number of letters and digits before it, if whole words spell it.
  std::optional<size_t> find_model(std::string_view model) const;
  // Likewise, if a word begins as `pattern` does, in which `#` is any digit.
  std::optional<size_t> find_family(std::string_view pattern) const;

 private:
  std::string letters_;
  // Where in `letters_` each word begins.
  std::vector<size_t> starts_;
};

}  // namespace panelfleet::profiles
