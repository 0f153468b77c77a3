#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "storage/database.hpp"
#include "storage/write_batch.hpp"

namespace panelfleet::storage {

// Everything that changes a database once it is open. Each call waits for the disk, and does all of
// its work or throws having done none.
class WriteConnection {
 public:
  WriteConnection(std::filesystem::path file, std::string epoch);

  // Writes the batch, and that the agent was watching during `runs`.
  void write(const WriteBatch& batch, const std::vector<Interval>& runs);

  // Does one small step of rolling up or pruning. With none to do it returns false, and has not
  // written anything.
  bool compact(WallTime now, Duration keep);

  Database& database() { return database_; }

 private:
  void set_durable(bool durable);

  Database database_;
  std::string epoch_;
};

}  // namespace panelfleet::storage
