#include "console/timeline.hpp"

#include <gmock/gmock.h>

#include "console/doubles.hpp"

namespace panelfleet::console {
namespace {

using ::testing::ElementsAre;

// The period is from 10:00 to 20:00.
struct TimelineTest : ::testing::Test {
  v1::Answer page;

  static google::protobuf::Timestamp at(int hour) { return to_timestamp(WallTime(hour * 1h)); }

  static v1::Period period(int from, int to) {
    v1::Period hours;
    *hours.mutable_from() = at(from);
    *hours.mutable_to() = at(to);
    return hours;
  }

  v1::Event& change(int hour, const std::string& name, const std::string& value) {
    v1::Event& event = *page.add_events();
    event.set_seq(page.events_size());
    event.set_panel("a");
    event.set_kind(v1::Event::CHANGED);
    event.set_name(name);
    event.mutable_value()->set_string_value(value);
    *event.mutable_at() = at(hour);
    return event;
  }

  std::vector<std::string> segments() const {
    std::vector<std::string> texts;
    const v1::Timeline timeline = make_timeline(period(10, 20), {page});
    for (const auto& segment : timeline.segments()) {
      texts.push_back(fmt::format("{}-{} {}", segment.from().seconds() / 3600,
                                  segment.to().seconds() / 3600,
                                  v1::Condition::Kind_Name(segment.condition())));
    }
    return texts;
  }
};

TEST_F(TimelineTest, ItBeginsAsTheLastEventsBeforeItLeftThePanel) {
  change(1, "link", "ONLINE");
  change(2, "power", "ON");
  change(12, "power", "STANDBY");
  change(13, "link", "ASLEEP");
  change(15, "link", "OFFLINE");
  change(16, "link", "ONLINE");
  EXPECT_THAT(segments(),
              ElementsAre("10-12 ON", "12-15 OFF", "15-16 UNREACHABLE", "16-20 UNKNOWN"));
}

TEST_F(TimelineTest, AnOutageBeforeThePeriodVoidsThePower) {
  change(1, "power", "ON");
  change(5, "link", "ONLINE").mutable_previous()->set_string_value("OFFLINE");
  EXPECT_THAT(segments(), ElementsAre("10-20 UNKNOWN"));
}

TEST_F(TimelineTest, TimeThatNoAgentWatchedIsUnknown) {
  change(1, "link", "ONLINE");
  change(1, "power", "ON");
  change(14, "power", "OFF");
  *page.add_unobserved() = period(12, 14);
  *page.add_unobserved() = period(17, 18);
  EXPECT_THAT(segments(),
              ElementsAre("10-12 ON", "12-14 UNKNOWN", "14-17 OFF", "17-18 UNKNOWN", "18-20 OFF"));
}

}  // namespace
}  // namespace panelfleet::console
