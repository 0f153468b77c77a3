#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "bus/site_topics.hpp"
#include "panelfleet/v1/panel.pb.h"

namespace panelfleet::bus {

// What a site wants the broker to retain, and which of it has yet to be sent. However often a topic
// changes it waits once. States and health go first, since people wait for them, and the rest
// follows; each in the order of its first change.
class RetainedTopics {
 public:
  explicit RetainedTopics(const SiteTopics& topics) : topics_(topics) {}

  // A message that is the same as before is not sent again.
  void put(Topic::Kind kind, const std::string& name, const google::protobuf::Message& message);
  // Stands for the panel's availability too.
  void put_state(const std::string& panel, std::function<v1::PanelState()> state);
  void remove(Topic::Kind kind, const std::string& name);

  void repeat(Topic::Kind kind, const std::string& name);
  // Sends one topic again as it is now, which may be empty.
  void retry(const Topic& topic) { retries_.insert(topic); }
  // Queues everything afresh, for a broker that may have none of it. That goes in plain order, so
  // that changing states cannot put off its end.
  void restore();
  bool restoring() const { return unrestored_ > 0 || !rendered_.empty(); }

  // Takes note of what the broker retains, and clears it unless it is wanted. Says whether it does.
  bool clear_if_stale(const Topic& topic);

  size_t count(Topic::Kind kind) const;

  std::optional<Outgoing> next();

 private:
  using Key = std::pair<Topic::Kind, std::string>;

  struct Entry {
    // Either a message, or a state that is read when its turn comes.
    const google::protobuf::Descriptor* type = nullptr;
    std::string binary;
    std::function<v1::PanelState()> state;
    // As last sent.
    std::optional<bool> available;
    bool queued = false;
  };

  void enqueue(const Key& key, Entry& entry);
  bool is_urgent(const Key& key) const;
  void render_next();
  void render_front(std::deque<Key>& queue);
  void render_alone(const Topic& topic);
  void render(const Key& key, Entry& entry);
  void render_state(const std::string& panel, Entry& entry);
  void clear(Topic::Kind kind, const std::string& name, Encoding encoding);
  bool wanted(const Topic& topic) const;

  const SiteTopics& topics_;
  std::map<Key, Entry> entries_;
  std::deque<Key> urgent_;
  std::deque<Key> queue_;
  std::deque<Message> rendered_;
  std::set<Topic> retries_;
  std::set<Topic> clearing_;
  size_t unrestored_ = 0;
};

}  // namespace panelfleet::bus
