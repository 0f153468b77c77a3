#include "site/file_watch.hpp"

#include <gtest/gtest.h>

#include <fstream>

#include "core/text.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::site {
namespace {

namespace fs = std::filesystem;

// Each version has another size, since the kernel's file times are too coarse for a test's pace.
class WatchingAFile : public ::testing::Test {
 protected:
  void SetUp() override {
    fs::create_directory(folder);
    std::ofstream(file) << "1";
    watch.emplace(clock, file, [this] { ++changes_; });
  }
  void TearDown() override { fs::remove_all(folder); }

  int changes_within(Duration span) {
    clock.advance(span);
    return std::exchange(changes_, 0);
  }

  fs::path folder = fs::temp_directory_path() / ("panelfleet-" + random_hex(12));
  fs::path file = folder / "panels.csv";
  testing::FakeClock clock;
  std::optional<FileWatch> watch;

 private:
  int changes_ = 0;
};

TEST_F(WatchingAFile, ReportsAChangeOnceWhenItHasRestedForASecond) {
  EXPECT_EQ(changes_within(1min), 0);
  for (const char* text : {"22", "333", "4444"}) {
    std::ofstream(file) << text;
    EXPECT_EQ(changes_within(1s), 0);
  }
  EXPECT_EQ(changes_within(1s), 1);
  EXPECT_EQ(changes_within(1min), 0);
}

TEST_F(WatchingAFile, WaitsForTheWriterToCloseIt) {
  std::ofstream writer(file);
  writer << "22" << std::flush;
  EXPECT_EQ(changes_within(1min), 0);
  writer.close();
  EXPECT_EQ(changes_within(1s), 1);
}

TEST_F(WatchingAFile, SeesItGoAndComeBack) {
  fs::remove(file);
  EXPECT_EQ(changes_within(1min), 1);
  std::ofstream(file) << "22";
  EXPECT_EQ(changes_within(1min), 1);
}

TEST_F(WatchingAFile, FollowsALinkThatTakesItsPlace) {
  std::ofstream(folder / "real.csv") << "2";
  fs::create_symlink("real.csv", folder / "link");
  fs::rename(folder / "link", file);
  EXPECT_EQ(changes_within(1min), 1);
  std::ofstream(folder / "real.csv") << "33";
  EXPECT_EQ(changes_within(1min), 1);
}

}  // namespace
}  // namespace panelfleet::site
