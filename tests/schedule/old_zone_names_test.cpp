#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "schedule/civil.hpp"
#include "support/temporary_folder.hpp"

namespace panelfleet::schedule {
namespace {

namespace fs = std::filesystem;

// A zone folder with a few present names and no old ones.
class OldZoneNames : public ::testing::Test {
 public:
  OldZoneNames() {
    for (const char* name :
         {"America/New_York", "Asia/Kolkata", "Europe/Kyiv", "Europe/Brussels"}) {
      fs::create_directories((folder / name).parent_path());
      fs::copy_file(fs::path("/usr/share/zoneinfo") / name, folder / name);
    }
    setenv("TZDIR", folder.path().c_str(), 1);
  }

  ~OldZoneNames() override { unsetenv("TZDIR"); }

 protected:
  static std::string loaded(std::string_view name) {
    const auto zone = load_zone(name);
    return zone ? zone->name() : zone.error();
  }

  testing::TemporaryFolder folder;
};

TEST_F(OldZoneNames, GiveTheZoneUnderItsPresentName) {
  EXPECT_EQ(loaded("US/Eastern"), "America/New_York");
  EXPECT_EQ(loaded("EST5EDT"), "America/New_York");
  EXPECT_EQ(loaded("asia/calcutta"), "Asia/Kolkata");
  EXPECT_EQ(loaded("posix/Asia/Calcutta"), "Asia/Kolkata");
  EXPECT_EQ(loaded("Europe/Kiev"), "Europe/Kyiv");
  EXPECT_EQ(loaded("CET"), "Europe/Brussels");
  EXPECT_THAT(loaded("US/Pacific"), ::testing::HasSubstr("'US/Pacific' is not a time zone"));
}

TEST_F(OldZoneNames, IncludeThoseThatOnlyTheMachineKnows) {
  std::ofstream(folder / "tzdata.zi") << "L Asia/Kolkata Asia/Earlier\nL Round Round\n";
  EXPECT_EQ(loaded("Asia/Earlier"), "Asia/Kolkata");
  EXPECT_THAT(loaded("Round"), ::testing::HasSubstr("is not a time zone"));
}

}  // namespace
}  // namespace panelfleet::schedule
