#pragma once

#include <list>

#include "schedule/examples.hpp"
#include "schedule/runner.hpp"
#include "support/fake_clock.hpp"

namespace panelfleet::schedule {

// A panel that does what it is asked in 100 ms, unless told to fail, and remembers all of it.
class FakePanel final : public Driver {
 public:
  FakePanel(Clock& clock, const std::string& id) : clock_(clock) { info.set_id(id); }

  v1::Panel info;
  v1::PanelState::Link link_now = v1::PanelState::ONLINE;
  Power power_now = off;
  Values settings;
  std::chrono::seconds clock_ahead{};  // Of UTC.
  std::set<std::string> lacks;
  std::optional<std::string> hazard;
  v1::Result::Outcome answer = v1::Result::OK;
  std::function<void()> changed;

  std::vector<std::string> sets;
  int reads = 0;
  bool sent_already = false;
  std::vector<v1::Event> events;
  Status status;
  bool wrong_power = false;
  std::optional<v1::ScheduleProgress> progress;
  int saves = 0;

  // What was set since the last call.
  std::vector<std::string> take() { return std::exchange(sets, {}); }

  // The outcome of each event that has a `switch_at`.
  std::vector<std::string> switches() const {
    std::vector<std::string> lines;
    for (const v1::Event& event : events) {
      if (!event.has_switch_at()) continue;
      lines.push_back(when(to_wall_time(event.switch_at())) + " " +
                      v1::Result::Outcome_Name(event.outcome()));
    }
    return lines;
  }

  void becomes(Power power, v1::PanelState::Link link = v1::PanelState::ONLINE) {
    power_now = power;
    link_now = link;
    answer = link == v1::PanelState::ONLINE ? v1::Result::OK : v1::Result::UNREACHABLE;
    changed();
  }
  void drops_out() { becomes(v1::PanelState::POWER_UNSPECIFIED, v1::PanelState::OFFLINE); }

  const v1::Panel& row() const override { return info; }
  v1::PanelState::Link link() const override { return link_now; }
  Power power() const override { return power_now; }
  std::optional<std::string> standby_hazard() const override { return hazard; }
  void show(const Status& shown) override { status = shown; }
  void raise_wrong_power(const std::string& /*detail*/) override { wrong_power = true; }
  void clear_wrong_power() override { wrong_power = false; }
  void record(v1::Event event) override { events.push_back(std::move(event)); }
  void save(const v1::ScheduleProgress& saved) override {
    progress = saved;
    ++saves;
  }

  Expected<Value> parse(const std::string& setting, const Value& value) const override {
    for (const std::string& word : lacks) {
      if ((setting + to_text(value)).contains(word)) return fail("no {}", word);
    }
    return value;
  }

  std::unique_ptr<Ticket> submit(Request request, Done done) override {
    if (request.set.empty()) ++reads;
    std::map<std::string, Value> sorted(request.set.begin(), request.set.end());
    for (const auto& [name, value] : sorted) {
      sets.push_back(fmt::format("{} {}={}", when(clock_.wall()), name,
                                 name.starts_with("timer") ? "..." : to_text(value)));
    }
    sent_already = request.sent_already;
    auto reply = std::make_unique<Reply>(clock_);
    reply->timer.after(100ms, [=, this] { done(perform(request)); });
    return reply;
  }

 private:
  struct Reply : Ticket {
    explicit Reply(Clock& clock) : timer(clock) {}
    Timer timer;
  };

  v1::Result perform(const Request& request) {
    v1::Result result;
    result.set_outcome(answer);
    if (answer != v1::Result::OK) {
      result.set_detail("it said no");
      return result;
    }
    const auto shown = cctz::convert(clock_.wall() + clock_ahead, cctz::utc_time_zone());
    const std::array<int64_t, 5> parts{shown.year(), shown.month(), shown.day(), shown.hour(),
                                       shown.minute()};
    const std::vector<std::string> names = clock_settings();
    for (size_t i = 0; i < parts.size(); ++i) {
      settings[names[i]] = number_value(static_cast<double>(parts[i]));
    }
    for (const auto& [name, value] : request.set) settings[name] = value;
    const auto part = [&](size_t i) { return static_cast<int>(settings[names[i]].number_value()); };
    clock_ahead +=
        1s *
        (cctz::civil_second(part(0), part(1), part(2), part(3), part(4), shown.second()) - shown);
    if (request.set.count("power") > 0) power_now = to_text(settings["power"]) == "on" ? on : off;
    for (const std::string& name : request.get) (*result.mutable_values())[name] = settings[name];
    changed();
    return result;
  }

  Clock& clock_;
};

// An agent that can be stopped and started, with one panel to begin with. It is Monday, 00:00.
class Bench : public ::testing::Test {
 protected:
  Bench() { start(); }

  FakePanel& add_panel(const std::string& id) {
    FakePanel& added = panels.emplace_back(clock, id);
    added.changed = [this, id] {
      if (runner) runner->state_changed(id);
    };
    if (runner) runner->add_panel(added);
    return added;
  }

  void start() {
    std::vector<v1::ScheduleRecord> records;
    records.reserve(stored.size());
    for (const auto& [name, record] : stored) records.push_back(record);
    std::vector<v1::ScheduleProgress> progress;
    for (const FakePanel& each : panels) {
      if (each.progress) progress.push_back(*each.progress);
    }
    runner.emplace(clock, [this] { return clock_is_right; }, records, progress);
    for (FakePanel& each : panels) runner->add_panel(each);
  }

  void restart_at(const char* time) {
    runner.reset();
    clock.set_wall(utc(time));
    start();
    clock.advance(5s);
  }

  void put(const std::string& fields) {
    const v1::ScheduleRecord record = runner->put(schedule_with(fields)).value();
    stored[record.schedule().name()] = record;
  }

  // Stores a schedule at `time`, lets it settle, and forgets what that took.
  void begin_at(const char* time, const std::string& fields) {
    jump_to(time);
    put(fields);
    clock.advance(5s);
    panel.take();
  }

  void run_to(const char* time) { clock.advance(utc(time) - clock.wall()); }

  void jump_to(const char* time) {
    clock.set_wall(utc(time) - 500ms);
    clock.advance(500ms);
  }

  void command(Power power, const char* until = nullptr) {
    const auto ends = runner->power_command(
        panel.info.id(), power, until == nullptr ? std::nullopt : std::optional(utc(until)));
    clock.advance(500ms);
    if (panel.answer == v1::Result::OK) panel.becomes(power);
    ends(panel.answer == v1::Result::OK);
    clock.advance(500ms);
  }

  testing::FakeClock clock;
  bool clock_is_right = true;
  std::map<std::string, v1::ScheduleRecord> stored;
  std::list<FakePanel> panels;
  std::optional<Runner> runner;
  FakePanel& panel = add_panel("lobby");
};

inline std::string office_with(std::string_view more) { return fmt::format("{},{}", office, more); }

}  // namespace panelfleet::schedule
