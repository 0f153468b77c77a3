#include "storage/chunk.hpp"

#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <google/protobuf/util/delimited_message_util.h>

#include <algorithm>

#include "core/time.hpp"
#include "storage/database.hpp"

namespace panelfleet::storage {
namespace {

void merge_into_hour(v1::Sample& hour, const v1::Sample& later) {
  for (int sensor = 0; sensor < later.temperatures_c_size(); ++sensor) {
    const int32_t reading = later.temperatures_c(sensor);
    if (sensor == hour.temperatures_c_size()) hour.add_temperatures_c(reading);
    hour.set_temperatures_c(sensor, std::max(hour.temperatures_c(sensor), reading));
  }
  if (later.has_operating_hours()) hour.set_operating_hours(later.operating_hours());
  if (later.has_co2_ppm()) hour.set_co2_ppm(std::max(hour.co2_ppm(), later.co2_ppm()));
}

}  // namespace

void Chunk::add(v1::Sample sample) {
  raise_peak(peak, sample);
  sample.clear_panel();
  sample.clear_period();
  google::protobuf::io::StringOutputStream appender(&body);
  google::protobuf::util::SerializeDelimitedToZeroCopyStream(sample, &appender);
}

void Chunk::add(const Chunk& later) {
  body += later.body;
  peak = std::max(peak, later.peak);
}

std::vector<v1::Sample> unpack(std::string_view body) {
  const auto size = static_cast<int>(body.size());
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(body.data()), size);
  std::vector<v1::Sample> samples;
  while (input.CurrentPosition() < size) {
    v1::Sample& sample = samples.emplace_back();
    if (!google::protobuf::util::ParseDelimitedFromCodedStream(&sample, &input, nullptr)) {
      throw_corrupt("a stored sample is unreadable");
    }
  }
  return samples;
}

std::vector<v1::Sample> roll_up(std::vector<v1::Sample> samples) {
  sort_by_time(samples);
  std::vector<v1::Sample> hours;
  for (const v1::Sample& sample : samples) {
    const WallTime hour = std::chrono::floor<std::chrono::hours>(to_wall_time(sample.at()));
    if (hours.empty() || to_wall_time(hours.back().at()) != hour) {
      *hours.emplace_back().mutable_at() = to_timestamp(hour);
      hours.back().mutable_period()->set_seconds(std::chrono::seconds(1h).count());
    }
    merge_into_hour(hours.back(), sample);
  }
  return hours;
}

void raise_peak(std::optional<int64_t>& peak, const v1::Sample& sample) {
  for (const int64_t reading : sample.temperatures_c()) {
    peak = std::max(peak.value_or(reading), reading);
  }
}

void sort_by_time(std::vector<v1::Sample>& samples) {
  std::ranges::stable_sort(samples, {}, [](const v1::Sample& s) { return to_wall_time(s.at()); });
}

}  // namespace panelfleet::storage
