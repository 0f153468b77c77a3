#include <gmock/gmock.h>

#include "console/login_rate_limiter.hpp"
#include "console/sessions.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::console {
namespace {

struct LoginRateLimiterTest : ::testing::Test {
  testing::FakeClock clock;
  LoginRateLimiter attempts{clock};

  void guess(int times, const std::string& name) {
    for (int i = 0; i < times; ++i) ASSERT_EQ(attempts.begin("here", name), 0s);
  }
};

TEST_F(LoginRateLimiterTest, GuessesAtOneNameWaitOutTheWindow) {
  guess(LoginRateLimiter::for_one_name, "ada");
  clock.advance(1min);
  EXPECT_EQ(attempts.begin("here", "ada"), LoginRateLimiter::window - 1min);
  EXPECT_EQ(attempts.begin("elsewhere", "ada"), 0s);
  EXPECT_EQ(attempts.begin("here", "bob"), 0s);
  clock.advance(LoginRateLimiter::window - 1min);
  EXPECT_EQ(attempts.begin("here", "ada"), 0s);
}

TEST_F(LoginRateLimiterTest, TryingManyNamesIsLimitedToo) {
  for (int i = 0; i < LoginRateLimiter::for_all_names; ++i) guess(1, std::to_string(i));
  EXPECT_EQ(attempts.begin("here", "fresh"), LoginRateLimiter::window);
}

TEST_F(LoginRateLimiterTest, SigningInForgivesOnlyThatName) {
  guess(LoginRateLimiter::for_one_name, "ada");
  guess(LoginRateLimiter::for_one_name, "bob");
  attempts.succeeded("here", "bob");
  EXPECT_EQ(attempts.begin("here", "bob"), 0s);
  EXPECT_GT(attempts.begin("here", "ada"), 0s);
}

struct SessionsTest : ::testing::Test {
  testing::FakeClock clock;
  Sessions sessions{clock};
  User ada{.name = "ada", .role = Role::operator_, .hash = "one"};
  std::string token = sessions.open(ada);
};

TEST_F(SessionsTest, ASessionExpires) {
  clock.advance(Sessions::lifetime - 1s);
  EXPECT_EQ(sessions.find(token), ada);
  EXPECT_FALSE(sessions.find(""));
  clock.advance(1s);
  EXPECT_FALSE(sessions.find(token));
}

TEST_F(SessionsTest, ANewPasswordEndsIt) {
  sessions.keep_only({{"ada", ada}});
  EXPECT_TRUE(sessions.find(token));
  ada.hash = "two";
  sessions.keep_only({{"ada", ada}});
  EXPECT_FALSE(sessions.find(token));
}

TEST_F(SessionsTest, TooManyPushOutOnlyThatUsersOldest) {
  const std::string bobs = sessions.open({.name = "bob"});
  for (size_t i = 0; i < Sessions::for_one_user; ++i) {
    EXPECT_TRUE(sessions.find(token));
    clock.advance(1s);
    sessions.open(ada);
  }
  EXPECT_FALSE(sessions.find(token));
  EXPECT_TRUE(sessions.find(bobs));
}

TEST(Passwords, AreSaltedAndMatchOnlyThemselves) {
  const std::string hash = hash_password("correct horse").value();
  EXPECT_NE(hash, hash_password("correct horse").value());
  EXPECT_TRUE(password_matches(hash, "correct horse"));
  EXPECT_FALSE(password_matches(hash, "correct horsE"));
  EXPECT_FALSE(password_matches("", ""));
}

}  // namespace
}  // namespace panelfleet::console
