#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/expected.hpp"

namespace panelfleet::config {

// Collects what is wrong with one file, so that the user can mend it all in one go.
class Problems {
 public:
  explicit Problems(const std::filesystem::path& file) : file_(file.string()) {}

  // Lines count from 1; 0 stands for the whole file.
  void add(int line, std::string_view problem);

  size_t count() const { return listed_.size() + unlisted_; }
  bool any() const { return count() > 0; }

  // One `file:line: problem` a line, in the order of the file.
  std::unexpected<std::string> report() const;

  // The report if there are problems, and else `value`.
  template <class T>
  Expected<T> value_or_report(T value) const {
    if (any()) return report();
    return value;
  }

 private:
  std::string file_;
  std::vector<std::pair<int, std::string>> listed_;
  size_t unlisted_ = 0;
};

// The remedy for a word that is none of `known`: the nearest of them, or else all.
std::string suggest(std::string_view word, std::span<const std::string> known);

}  // namespace panelfleet::config
