#pragma once

#include <gmock/gmock.h>

#include <list>
#include <map>

#include "core/json.hpp"
#include "core/log.hpp"
#include "panel/panel.hpp"
#include "simulator/chain.hpp"
#include "support/fake_clock.hpp"
#include "support/parsed.hpp"
#include "support/wire.hpp"

namespace panelfleet::panel {

using State = v1::PanelState;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

using testing::parsed;

// Real panel logic on a real line to simulated hardware, all on a fake clock.
class Rig : public Observer, public line::Lan {
 public:
  struct Options {
    std::string profile;
    Address::Kind kind = Address::Kind::lan;
    int panels = 1;
    Duration boot = 12s;
    std::string faults = "{}";
    bool mac_listed = true;
  };

  // Returns once the first round of polls is over.
  explicit Rig(Options options) : options_(std::move(options)) {
    log::start(log::Level::error);
    // The machine has been up for a while.
    clock.advance(1h);
    for (int i = 0; i < options_.panels; ++i) {
      chain.add(profile(), {.id = id(i), .monitor_id = monitor_id(i), .boot_time = options_.boot});
      records[id(i)].set_panel(id(i));
      fault(options_.faults, i);
    }
    restart();
    clock.advance(1min * options_.panels);
  }

  // As if the agent were killed and started again.
  void restart() {
    panels_.clear();
    line_.reset();
    line_.emplace(clock, std::make_unique<testing::Cable>(clock, at_address_),
                  line::Line::Options{.address = {.kind = options_.kind},
                                      .framing = profile().framing(),
                                      .reply_timeout = 2s},
                  traffic);
    for (int i = 0; i < options_.panels; ++i) {
      v1::Panel row;
      row.set_id(id(i));
      row.set_monitor_id(monitor_id(i));
      if (options_.mac_listed) row.set_mac(to_string(screen(i).mac()));
      panels_.emplace_back(context, row, profile(), *line_, records[id(i)]);
    }
  }

  const profiles::Profile& profile() const { return *catalog().find(options_.profile); }
  Panel& panel(int i = 0) { return *std::next(panels_.begin(), i); }
  State state(int i = 0) { return panel(i).state(); }
  simulator::SimulatedPanel& screen(int i = 0) const { return *chain.panels().at(i); }

  void fault(std::string_view json, int i = 0) {
    screen(i).faults().MergeFrom(parsed<v1::Faults>(json));
    chain.review();
  }
  void change(std::string_view name, std::string_view json, int i = 0) const {
    EXPECT_TRUE(screen(i).change(name, parsed<Value>(json)));
  }
  std::string truth(std::string_view name, int i = 0) const {
    return to_text(screen(i).value(name));
  }
  // The sets that the simulated panel carried out, as `name=value`.
  std::vector<std::string> sets(int i = 0) const {
    std::vector<std::string> sets;
    for (const auto& set : screen(i).sets())
      sets.push_back(set.name() + "=" + to_text(set.value()));
    return sets;
  }

  // The result is filled in when it comes.
  const std::optional<v1::Result>& submit(std::string_view json, Order order = {}, int i = 0) {
    order.set = parsed<google::protobuf::Struct>(json).fields();
    order.cause = "command:test";
    auto& slot = results_.emplace_back();
    panel(i).submit(order, [&slot](v1::Result result) {
      EXPECT_FALSE(slot) << "a second result";
      slot = std::move(result);
    });
    return slot;
  }
  v1::Result await(const std::optional<v1::Result>& slot) {
    for (int step = 0; !slot && step < 100'000; ++step) clock.advance(10ms);
    return slot.value();
  }
  v1::Result set(std::string_view json, Order order = {}, int i = 0) {
    return await(submit(json, std::move(order), i));
  }

  void wake(const Mac& mac, const std::string&, const std::string&) override {
    ++wake_packets;
    for (const auto& screen : chain.panels()) {
      if (screen->mac() == mac) screen->wake_on_lan();
    }
  }
  std::optional<Mac> neighbour(const std::string&) override { return neighbour_mac; }

  std::string panel_known_as(const std::string& identity) override {
    return identity == known_elsewhere ? "other" : "";
  }
  void on_state(const std::string&) override { ++states; }
  void on_sample(const v1::Sample& sample) override { samples.push_back(sample); }
  void on_record(const v1::PanelRecord& record) override {
    ++writes;
    records[record.panel()] = record;
  }
  void on_event(v1::Event event) override {
    if (event.kind() == v1::Event::CHANGED) {
      changes.push_back(
          fmt::format("{}={} by {}", event.name(), to_text(event.value()), event.cause()));
    } else {
      alerts.push_back((event.kind() == v1::Event::ALERT_RAISED ? "+" : "-") + event.name());
    }
  }

  testing::FakeClock clock;
  Context context{
      .clock = clock, .lan = *this, .observer = *this, .catalog = catalog(), .boot_wait = 90s};
  line::Traffic traffic;
  std::optional<Mac> neighbour_mac;
  // The identity of another of the site's panels.
  std::string known_elsewhere;
  std::map<std::string, v1::PanelRecord> records;
  std::vector<std::string> changes;
  std::vector<std::string> alerts;
  std::vector<v1::Sample> samples;
  int wake_packets = 0;
  int states = 0;
  int writes = 0;

 private:
  static const profiles::Catalog& catalog() { return testing::built_in_profiles(); }
  uint8_t monitor_id(int i) const {
    return static_cast<uint8_t>(profile().framing().min_monitor_id + i);
  }
  static std::string id(int i) { return fmt::format("p{}", i); }

  Options options_;
  testing::Wire wire_{clock, options_.kind};
  testing::Wire* at_address_ = &wire_;

 public:
  simulator::Chain& chain = wire_.chain;

 private:
  std::list<std::optional<v1::Result>> results_;
  std::optional<line::Line> line_;
  std::list<Panel> panels_;
};

// Shows the detail when an outcome is not the expected one.
MATCHER_P(Ends, outcome, v1::Result::Outcome_Name(outcome)) {
  *result_listener << to_json(arg);
  return arg.outcome() == outcome && (outcome == v1::Result::OK || !arg.detail().empty());
}

MATCHER(IsVerified, "") {
  *result_listener << to_json(arg);
  return arg.outcome() == v1::Result::OK && arg.verified();
}

MATCHER(IsUnverified, "") {
  *result_listener << to_json(arg);
  return arg.outcome() == v1::Result::OK && !arg.verified();
}

}  // namespace panelfleet::panel
