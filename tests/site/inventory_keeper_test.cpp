#include "site/inventory_keeper.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <fstream>

#include "site/store_fixture.hpp"

namespace {

std::atomic<int> stats_on_loop = 0;
std::atomic<int> stats_off_loop = 0;

}  // namespace

// Takes the place of the C library's, to count which thread looks at the inventory.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): its names are reserved.
extern "C" int stat(const char* path, struct stat* status) noexcept {
  if (std::string_view(path).contains("on-a-share.csv")) {
    ++(gettid() == getpid() ? stats_on_loop : stats_off_loop);
  }
  return fstatat(AT_FDCWD, path, status, 0);
}

namespace panelfleet::site {
namespace {

using KeepingAnInventory = StoreFixture;

// A network share that hangs would otherwise stop every poll and schedule.
TEST_F(KeepingAnInventory, AChangeIsFoundAndReadOffTheLoop) {
  storage::Snapshot stored = open_store();
  const auto catalog = profiles::Catalog::load({}).value();
  const config::Config config{.inventory = folder / "on-a-share.csv"};
  std::ofstream(config.inventory) << "id,profile,address\na,benq-st,127.0.0.1\n";
  InventoryKeeper keeper({.loop = loop,
                          .config = config,
                          .catalog = catalog,
                          .store = *store,
                          .apply = [](const auto&...) {},
                          .on_health_changed = [] {}},
                         stored);
  ASSERT_TRUE(keeper.start());
  ASSERT_THAT(keeper.rows(), SizeIs(1));
  stats_on_loop = 0;

  std::ofstream(config.inventory, std::ios::app) << "b,benq-st,127.0.0.2\n";
  run_until([&] { return keeper.rows().size() == 2; });
  EXPECT_EQ(stats_on_loop, 0);
  EXPECT_GT(stats_off_loop, 0);
}

}  // namespace
}  // namespace panelfleet::site
