#include "site/file_watch.hpp"

#include <gtest/gtest.h>

#include <fstream>

#include "support/temporary_folder.hpp"

namespace panelfleet::site {
namespace {

namespace fs = std::filesystem;

// Each version has another size, since the kernel's file times are too coarse for a test's pace.
class WatchingAFile : public ::testing::Test {
 protected:
  void SetUp() override {
    std::ofstream(file) << "1";
    watch.emplace(file);
  }

  int changes_in_polls(int polls) {
    int changes = 0;
    for (int i = 0; i < polls; ++i) changes += watch->poll() ? 1 : 0;
    return changes;
  }

  testing::TemporaryFolder folder;
  fs::path file = folder / "panels.csv";
  std::optional<FileWatch> watch;
};

TEST_F(WatchingAFile, ReportsAChangeOnceWhenItHasRestedForOnePoll) {
  EXPECT_EQ(changes_in_polls(60), 0);
  for (const char* text : {"22", "333", "4444"}) {
    std::ofstream(file) << text;
    EXPECT_EQ(changes_in_polls(1), 0);
  }
  EXPECT_EQ(changes_in_polls(1), 1);
  EXPECT_EQ(changes_in_polls(60), 0);
}

TEST_F(WatchingAFile, WaitsForTheWriterToCloseIt) {
  std::ofstream writer(file);
  writer << "22" << std::flush;
  EXPECT_EQ(changes_in_polls(60), 0);
  writer.close();
  EXPECT_EQ(changes_in_polls(1), 1);
}

TEST_F(WatchingAFile, SeesItGoAndComeBack) {
  fs::remove(file);
  EXPECT_EQ(changes_in_polls(60), 1);
  std::ofstream(file) << "22";
  EXPECT_EQ(changes_in_polls(60), 1);
}

TEST_F(WatchingAFile, FollowsALinkThatTakesItsPlace) {
  std::ofstream(folder / "real.csv") << "2";
  fs::create_symlink("real.csv", folder / "link");
  fs::rename(folder / "link", file);
  EXPECT_EQ(changes_in_polls(60), 1);
  std::ofstream(folder / "real.csv") << "33";
  EXPECT_EQ(changes_in_polls(60), 1);
}

}  // namespace
}  // namespace panelfleet::site
