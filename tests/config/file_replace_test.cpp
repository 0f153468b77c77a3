#include "config/file_replace.hpp"

#include <gmock/gmock.h>

#include <fstream>

#include "config/file.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::config {
namespace {

class ReplaceFile : public ::testing::Test {
 public:
  auto files() const {
    return std::distance(std::filesystem::directory_iterator(folder.path()), {});
  }

  testing::TemporaryFolder folder;
  const std::filesystem::path file = folder / "panels.csv";
};

TEST_F(ReplaceFile, LeavesAChangeMadeMeanwhile) {
  EXPECT_EQ(replace_file(file, "old", "ours"), Replacement::changed_meanwhile);
  std::ofstream(file) << "new";
  EXPECT_EQ(replace_file(file, "old", "ours"), Replacement::changed_meanwhile);
  EXPECT_EQ(replace_file(file, std::nullopt, "ours"), Replacement::changed_meanwhile);
  EXPECT_EQ(read_file(file), "new");
  EXPECT_EQ(files(), 1);
}

TEST_F(ReplaceFile, FollowsALinkEvenToNoFile) {
  std::filesystem::create_symlink("real.csv", file);
  EXPECT_EQ(replace_file(file, std::nullopt, "first"), Replacement::done);
  EXPECT_EQ(replace_file(file, "first", "second"), Replacement::done);
  EXPECT_EQ(read_file(folder / "real.csv"), "second");
  EXPECT_EQ(files(), 2);
}

TEST_F(ReplaceFile, SaysWhyItCannotWrite) {
  EXPECT_THAT(replace_file(folder / "gone" / "panels.csv", std::nullopt, "ours").error(),
              ::testing::HasSubstr("No such file or directory"));
}

}  // namespace
}  // namespace panelfleet::config
