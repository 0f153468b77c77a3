#include <gmock/gmock.h>

#include "core/backoff.hpp"
#include "core/task.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet {
namespace {

Task<int> answer_after(Sleeper& sleeper, Duration delay) {
  co_await sleeper.during(delay);
  co_return 42;
}

Task<> store_answer(Sleeper& sleeper, int& answer) { answer = co_await answer_after(sleeper, 1s); }

class Waiting : public ::testing::Test {
 protected:
  Waiting() { task.start(); }

  testing::FakeClock clock;
  Sleeper sleeper{clock};
  int answer = 0;
  Task<> task = store_answer(sleeper, answer);
};

TEST_F(Waiting, ATaskResumesOnTime) {
  clock.advance(999ms);
  EXPECT_TRUE(task.running());
  clock.advance(1ms);
  EXPECT_FALSE(task.running());
  EXPECT_EQ(answer, 42);
}

TEST_F(Waiting, WakingResumesOnlyAfterTheCallerHasReturned) {
  sleeper.wake();
  EXPECT_EQ(answer, 0);
  clock.advance(0s);
  EXPECT_EQ(answer, 42);
}

TEST_F(Waiting, DestroyingATaskCancelsIt) {
  task = {};
  clock.advance(1h);
  EXPECT_EQ(answer, 0);
}

TEST(Timer, FiresOnlyItsLatestCall) {
  testing::FakeClock clock;
  Timer timer(clock);
  std::string fired;
  timer.after(1s, [&] { fired += "first"; });
  timer.after(2s, [&] { fired += "second"; });
  clock.advance(1h);
  EXPECT_EQ(fired, "second");
}

TEST(Backoff, DoublesUpToItsLimitWithJitter) {
  Backoff backoff(1s, 4s);
  std::set<Duration> at_the_limit;
  for (const Duration full : {1s, 2s, 4s, 4s, 4s, 4s, 4s, 4s}) {
    const Duration pause = backoff.next();
    EXPECT_LE(pause, full);
    EXPECT_GE(pause, full * 3 / 4);
    if (full == 4s) at_the_limit.insert(pause);
  }
  EXPECT_GT(at_the_limit.size(), 1);
}

}  // namespace
}  // namespace panelfleet
