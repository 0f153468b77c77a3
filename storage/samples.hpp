#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "storage/database.hpp"
#include "storage/write_batch.hpp"

// The table of samples: recent readings, and hourly roll-ups of older ones.
namespace panelfleet::storage {

void write_samples(Database& database, const WriteBatch& batch);

// The first `limit` of them, oldest first.
std::vector<v1::Sample> read_samples(Database& database, const std::string& panel, Interval period,
                                     size_t limit);

// Finds one panel's highest temperature in a period.
class PeakSearch {
 public:
  // Shows each chunk to the search that `search_for` gives for its panel, if any. The panels lie
  // between `first` and `last`.
  static void run(Database& database, Interval period, std::string_view first,
                  std::string_view last,
                  const std::function<PeakSearch*(std::string_view)>& search_for);

  // A value holds until the next sample, so with `carry_in` the last one before the period counts.
  std::optional<int64_t> peak(Database& database, Interval period, bool carry_in) const;

 private:
  struct ChunkPosition {
    WallTime start;
    int64_t id;
    bool rolled_up;

    auto operator<=>(const ChunkPosition&) const = default;
  };

  std::optional<int64_t> inside_;
  std::optional<ChunkPosition> last_before_;
  std::vector<ChunkPosition> at_edges_;
};

// Each does a small step of the work for what lies before `kept`, and says if there was any.
bool roll_up_samples(Database& database, Interval kept);
bool prune_samples(Database& database, Interval kept);

}  // namespace panelfleet::storage
