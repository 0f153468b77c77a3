#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "panelfleet/v1/query.pb.h"

// Samples as they are stored: many to a row, since a row for each would be several times larger.
namespace panelfleet::storage {

// Samples of one panel. Two bodies joined are again a body.
struct Chunk {
  std::string body;
  std::optional<int64_t> peak;

  void add(v1::Sample sample);
  void add(const Chunk& later);
};

// The samples of a body, without their `panel` and `period`.
std::vector<v1::Sample> unpack(std::string_view body);

// One sample for each hour that has any, oldest first. Roll-ups can be rolled up again.
std::vector<v1::Sample> roll_up(std::vector<v1::Sample> samples);

// Raises `peak` to the sample's highest temperature.
void raise_peak(std::optional<int64_t>& peak, const v1::Sample& sample);

void sort_by_time(std::vector<v1::Sample>& samples);

}  // namespace panelfleet::storage
