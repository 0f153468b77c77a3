#include "year.hpp"

#include <random>

#include "core/options.hpp"
#include "core/text.hpp"
#include "core/value.hpp"
#include "storage/write_connection.hpp"

namespace panelfleet::benchmark {
namespace {

// Samples are written this often, as the agent does it.
constexpr Duration sample_write_interval = 4min;
// Older readings end up as one roll-up an hour however many there were, so one an hour is fed.
constexpr Duration fully_sampled = std::chrono::days(3);

// Every panel goes on at 08:00 and off at 18:00 by a schedule. Every fifth falls asleep when it is
// off, and each is offline for an hour about once a month.
class Fleet {
 public:
  Fleet(int size, WallTime start) : start_(start) {
    for (int index = 0; index < size; ++index) ids_.push_back(panel_id(index));
    for (const std::string& id : ids_) {
      change(id, start, "link", "ONLINE");
      change(id, start, "power", "OFF");
      want(id, start, false);
    }
  }

  void add_events(WallTime hour) {
    const auto of_day = hour - std::chrono::floor<std::chrono::days>(hour);
    for (size_t index = 0; index < ids_.size(); ++index) {
      const std::string& id = ids_[index];
      const bool sleeps = index % 5 == 0;
      if (of_day == 8h && sleeps) change(id, hour, "link", "ONLINE");
      if (of_day == 8h || of_day == 18h) make_switch(id, hour, of_day == 8h);
      if (of_day == 18h && sleeps) change(id, hour, "link", "ASLEEP");
      if (of_day == 12h && random_() % 30 == 0) {
        change(id, hour, "link", "OFFLINE");
        change(id, hour + 59min, "link", "ONLINE");
        change(id, hour + 59min, "power", "ON");
      }
    }
  }

  void add_samples(WallTime at) {
    for (const std::string& id : ids_) {
      v1::Sample sample;
      sample.set_panel(id);
      *sample.mutable_at() = to_timestamp(at + Duration(random_() % 60'000));
      sample.add_temperatures_c(38 + static_cast<int>(random_() % 8));
      sample.add_temperatures_c(41 + static_cast<int>(random_() % 8));
      sample.set_operating_hours(static_cast<uint32_t>(20'000 + (at - start_) / 1h));
      batch_.add(std::move(sample));
    }
  }

  storage::WriteBatch take() {
    batch_.mark_published(events_);
    return batch_.take(true);
  }

  uint64_t events() const { return events_; }

 private:
  static v1::Event event(const std::string& id, WallTime at, const char* name, const char* cause) {
    v1::Event event;
    event.set_site("benchmark");
    *event.mutable_at() = to_timestamp(at);
    event.set_panel(id);
    event.set_kind(v1::Event::CHANGED);
    event.set_name(name);
    event.set_cause(cause);
    return event;
  }

  void change(const std::string& id, WallTime at, const char* name, const char* value) {
    v1::Event changed = event(id, at, name, "panel");
    *changed.mutable_value() = text_value(value);
    add(std::move(changed));
  }

  void want(const std::string& id, WallTime at, bool on) {
    v1::WantedChange wanted;
    wanted.set_panel(id);
    *wanted.mutable_at() = to_timestamp(at);
    wanted.set_power(on ? v1::WantedChange::ON : v1::WantedChange::OFF);
    batch_.add(wanted);
  }

  void make_switch(const std::string& id, WallTime at, bool on) {
    want(id, at, on);
    v1::Event changed = event(id, at + 150ms, "power", "schedule:opening-hours");
    *changed.mutable_value() = text_value(on ? "ON" : "OFF");
    *changed.mutable_previous() = text_value(on ? "OFF" : "ON");
    add(std::move(changed));

    v1::Event command = event(id, at + 151ms, "set", "schedule:opening-hours");
    command.set_kind(v1::Event::COMMAND);
    Values asked;
    asked["power"] = text_value(on ? "on" : "off");
    *command.mutable_value() = record_value(asked);
    command.set_outcome(v1::Result::OK);
    *command.mutable_switch_at() = to_timestamp(at);
    add(std::move(command));
  }

  void add(v1::Event event) {
    batch_.add(std::move(event));
    ++events_;
  }

  WallTime start_;
  std::vector<std::string> ids_;
  storage::WriteBatch batch_;
  uint64_t events_ = 0;
  std::minstd_rand random_;
};

}  // namespace

std::string panel_id(int index) { return fmt::format("p{:04}", index + 1); }

uint64_t write_history(const std::filesystem::path& file, int panels, int days, WallTime end) {
  end = std::chrono::floor<std::chrono::hours>(end);
  const WallTime start = end - std::chrono::days(days);
  storage::WriteConnection connection(file, random_hex(16));
  Fleet fleet(panels, start);
  for (WallTime hour = start; hour < end; hour += 1h) {
    fleet.add_events(hour);
    const Duration step = end - hour <= fully_sampled ? Duration(1min) : Duration(1h);
    for (WallTime at = hour; at < hour + 1h; at += step) {
      fleet.add_samples(at);
      if ((at + step - hour) % sample_write_interval != 0ms) continue;
      connection.write(fleet.take(), {{.from = start, .to = at + step}});
    }
    while (connection.compact(hour + 1h, HistoryOptions().keep)) {
    }
  }
  return fleet.events();
}

}  // namespace panelfleet::benchmark
