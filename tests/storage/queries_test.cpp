#include "storage/fixture.hpp"

namespace panelfleet::storage {
namespace {

class Queries : public StoreFixture {
 protected:
  // Events 1 to 6, an hour apart from 00:00.
  Queries() {
    open();
    for (const char* name : {"link", "volume"}) {
      for (const char* panel : {"a", "b", "c"}) {
        store->append(changed(panel, name, "ONLINE", now()));
        pass(1h);
      }
    }
  }
};

TEST_F(Queries, PageThroughEventsBothWays) {
  v1::Answer page = ask(R"({"id":"q","events":{"limit":4}})");
  EXPECT_EQ(page.id(), "q");
  EXPECT_THAT(seqs(page), ElementsAre(1, 2, 3, 4));
  EXPECT_TRUE(page.more());
  page = ask(R"({"events":{"limit":2,"after_seq":4}})");
  EXPECT_THAT(seqs(page), ElementsAre(5, 6));
  EXPECT_TRUE(page.has_more() && !page.more());
  EXPECT_THAT(seqs(ask(R"({"events":{"newest_first":true,"before_seq":3}})")), ElementsAre(2, 1));
  EXPECT_THAT(seqs(ask(R"({"events":{"after_seq":"18446744073709551615"}})")), IsEmpty());
}

TEST_F(Queries, NarrowEvents) {
  EXPECT_THAT(seqs(ask(R"({"events":{"panel":" B "}})")), ElementsAre(2, 5));
  EXPECT_THAT(seqs(ask(R"({"events":{"panel":"' OR 1 --"}})")), IsEmpty());
  EXPECT_THAT(seqs(ask(R"({"events":{"names":["volume","\"x"]}})")), ElementsAre(4, 5, 6));
  EXPECT_THAT(seqs(ask(R"({"events":{"tag":"t"}})", {"a", "c"})), ElementsAre(1, 3, 4, 6));
  EXPECT_THAT(seqs(ask(R"({"events":{"tag":"t"}})")), IsEmpty());
  EXPECT_THAT(seqs(ask(R"({"events":{"tag":"t","panel":"b"}})", {"a"})), IsEmpty());
  EXPECT_THAT(
      seqs(ask(R"({"events":{"from":"2027-01-04T01:00:00Z","to":"2027-01-04T03:00:00Z"}})")),
      ElementsAre(2, 3));
  EXPECT_THAT(seqs(ask(R"({"events":{"panel":"a","from":"2027-01-04T01:00:00Z"}})")),
              ElementsAre(4));
  EXPECT_THAT(seqs(ask(R"({"events":{"from":"2028-01-01T00:00:00Z"}})")), IsEmpty());
}

TEST_F(Queries, SayWhatIsWrongWithThem) {
  for (const auto& [json, words] : std::vector<std::pair<const char*, const char*>>{
           {R"({"id":"q"})", "no question"},
           {R"({"id":"q","events":{"limit":1001}})", "1,000"},
           {R"({"id":"q","samples":{"panel":"a","limit":1001}})", "1,000"},
           {R"({"id":"q","usage":{"limit":4000000000}})", "1,000"},
           {R"({"id":"q","samples":{}})", "`panel`"},
           {R"({"id":"q","usage":{"from":"2027-01-02T00:00:00Z","to":"2027-01-01T00:00:00Z"}})",
            "`from` is later"}}) {
    const v1::Answer answer = ask(json);
    EXPECT_THAT(answer.error(), HasSubstr(words));
    EXPECT_EQ(answer.id(), "q");
    EXPECT_TRUE(answer.has_more());
  }
}

TEST_F(Queries, AreRefusedWhenTooManyWait) {
  v1::Query query;
  query.mutable_events();
  int answered = 0;
  int refused = 0;
  for (int i = 0; i < 100; ++i) {
    store->query(query, {},
                 [&](const v1::Answer& a) { ++(a.error().empty() ? answered : refused); });
  }
  wait_until([&] { return answered + refused == 100; });
  EXPECT_EQ(answered, 64);
  EXPECT_EQ(ask(R"({"events":{}})").error(), "");
}

TEST_F(Queries, PageThroughSamples) {
  for (int i = 0; i < 5; ++i) store->append(reading("a", monday + i * 25min, {40 + i, -i}));
  store->append(reading("b", monday, {99}));
  v1::Answer page = ask(R"({"samples":{"panel":"a","limit":3}})");
  ASSERT_EQ(page.samples_size(), 3);
  EXPECT_TRUE(page.more());
  EXPECT_EQ(page.samples(2).DebugString(), reading("a", monday + 50min, {42, -2}).DebugString());
  page = ask(R"({"samples":{"panel":"a","from":"2027-01-04T00:50:00.001Z"}})");
  EXPECT_EQ(page.samples_size(), 2);
  EXPECT_FALSE(page.more());
}

TEST_F(Queries, PageThroughUsage) {
  v1::Answer page = ask(R"({"usage":{"limit":2}})");
  ASSERT_EQ(page.usage_size(), 2);
  EXPECT_TRUE(page.more());
  page = ask(R"({"usage":{"after_panel":"b"}})");
  ASSERT_EQ(page.usage_size(), 1);
  EXPECT_EQ(page.usage(0).panel(), "c");
  EXPECT_EQ(ask(R"({"usage":{"tag":"t"}})", {"c", "a"}).usage_size(), 2);
  EXPECT_EQ(ask(R"({"usage":{"panel":"never-seen"}})").usage_size(), 0);
}

TEST_F(Queries, ListWhenNoAgentRan) {
  store.reset();
  pass(2h);
  open();
  pass(1h);
  const v1::Answer answer = ask(R"({"events":{"from":"2027-01-04T00:00:00Z"}})");
  ASSERT_EQ(answer.unobserved_size(), 1);
  EXPECT_EQ(to_wall_time(answer.unobserved(0).from()), monday + 6h);
  EXPECT_EQ(to_wall_time(answer.unobserved(0).to()), monday + 8h);
}

using EventFilters = StoreFixture;

TEST_F(EventFilters, NarrowByUserKindCauseAndPanels) {
  open();
  const auto add = [&](const char* panel, v1::Event::Kind kind, const char* cause,
                       const char* user) {
    v1::Event event = changed(panel, "set", "anna");
    event.set_kind(kind);
    event.set_cause(cause);
    event.set_user(user);
    store->append(event);
  };
  add("a", v1::Event::COMMAND, "command:1", "anna");
  add("b", v1::Event::COMMAND, "command:2", "annabel");
  add("c", v1::Event::CHANGED, "schedule:day", "");
  add("a", v1::Event::COMMAND, "schedule:daytime", "");
  add("c", v1::Event::COMMAND, "command:3", "anna");
  const auto found = [&](std::string_view filter) {
    return seqs(ask(fmt::format(R"({{"events":{{{}}}}})", filter)));
  };
  EXPECT_THAT(found(R"("user":"anna","newest_first":true)"), ElementsAre(5, 1));
  EXPECT_THAT(found(R"("cause":"schedule")"), ElementsAre(3, 4));
  EXPECT_THAT(found(R"("cause":"schedule:day")"), ElementsAre(3));
  EXPECT_THAT(found(R"("kinds":["COMMAND"],"panels":["A","b"])"), ElementsAre(1, 2, 4));
  EXPECT_THAT(found(R"("panel":"c","panels":["a"])"), IsEmpty());
  EXPECT_TRUE(ask(R"({"events":{"user":"anna","limit":1}})").more());
  EXPECT_FALSE(ask(R"({"events":{"user":"annabel","limit":1}})").more());
}

}  // namespace
}  // namespace panelfleet::storage
