#include "bus/retained_topics.hpp"

#include <algorithm>

#include "core/json.hpp"

namespace panelfleet::bus {

void RetainedTopics::put(Topic::Kind kind, const std::string& name,
                         const google::protobuf::Message& message) {
  auto& [key, entry] = *entries_.try_emplace({kind, name}).first;
  std::string binary = to_sorted_binary(message);
  if (entry.type != nullptr && entry.binary == binary) return;
  entry.binary = std::move(binary);
  entry.type = message.GetDescriptor();
  enqueue(key, entry);
}

void RetainedTopics::put_state(const std::string& panel, std::function<v1::PanelState()> state) {
  auto& [key, entry] = *entries_.try_emplace({Topic::Kind::state, panel}).first;
  entry.state = std::move(state);
  enqueue(key, entry);
}

void RetainedTopics::remove(Topic::Kind kind, const std::string& name) {
  entries_.erase({kind, name});
  for (const Encoding encoding : topics_.encodings) clear(kind, name, encoding);
  if (kind == Topic::Kind::state) clear(Topic::Kind::availability, name, Encoding::json);
}

void RetainedTopics::repeat(Topic::Kind kind, const std::string& name) {
  const auto found = entries_.find({kind, name});
  if (found != entries_.end()) enqueue(found->first, found->second);
}

void RetainedTopics::restore() {
  urgent_.clear();
  queue_.clear();
  rendered_.clear();
  for (auto& [key, entry] : entries_) {
    entry.queued = true;
    entry.available.reset();
    queue_.push_back(key);
  }
  unrestored_ = queue_.size();
}

// A broker may drop the end of a long burst, so any one of a panel's topics stands for the others.
bool RetainedTopics::clear_if_stale(const Topic& topic) {
  using enum Topic::Kind;
  if (wanted(topic)) return false;
  clear(topic.kind, topic.name, topic.encoding);
  if (topic.kind != info && topic.kind != state && topic.kind != availability) return true;
  for (const Encoding encoding : topics_.encodings) {
    clear(info, topic.name, encoding);
    clear(state, topic.name, encoding);
  }
  return true;
}

size_t RetainedTopics::count(Topic::Kind kind) const {
  const auto first = entries_.lower_bound({kind, ""});
  const auto last = std::find_if(first, entries_.end(),
                                 [&](const auto& entry) { return entry.first.first != kind; });
  return std::distance(first, last);
}

std::optional<Outgoing> RetainedTopics::next() {
  render_next();
  if (rendered_.empty()) return std::nullopt;
  Outgoing outgoing{.message = std::move(rendered_.front()), .clear_if_too_large = true};
  rendered_.pop_front();
  outgoing.message.retained = true;
  return outgoing;
}

void RetainedTopics::enqueue(const Key& key, Entry& entry) {
  if (!std::exchange(entry.queued, true)) (is_urgent(key) ? urgent_ : queue_).push_back(key);
}

// A panel's state does not overtake its row.
bool RetainedTopics::is_urgent(const Key& key) const {
  if (key.first != Topic::Kind::state) return key.first == Topic::Kind::health;
  if (queue_.empty()) return true;
  const auto row = entries_.find({Topic::Kind::info, key.second});
  return row == entries_.end() || !row->second.queued;
}

void RetainedTopics::render_next() {
  while (rendered_.empty()) {
    if (unrestored_ == 0 && !urgent_.empty()) {
      render_front(urgent_);
    } else if (!clearing_.empty()) {
      const auto stale = clearing_.extract(clearing_.begin());
      if (!wanted(stale.value())) render_alone(stale.value());
    } else if (!queue_.empty()) {
      if (unrestored_ > 0) --unrestored_;
      render_front(queue_);
    } else if (!retries_.empty()) {
      render_alone(retries_.extract(retries_.begin()).value());
    } else {
      return;
    }
  }
}

void RetainedTopics::render_front(std::deque<Key>& queue) {
  const auto found = entries_.find(queue.front());
  queue.pop_front();
  if (found != entries_.end() && std::exchange(found->second.queued, false)) {
    render(found->first, found->second);
  }
}

void RetainedTopics::render_alone(const Topic& topic) {
  const std::string name = topics_.topics.build(topic);
  if (!wanted(topic)) {
    rendered_.push_back({.topic = name});
    return;
  }
  const bool is_availability = topic.kind == Topic::Kind::availability;
  const Key key{is_availability ? Topic::Kind::state : topic.kind, topic.name};
  // A copy, since the entry's other topics are not sent.
  Entry entry = entries_.at(key);
  entry.available.reset();
  render(key, entry);
  std::erase_if(rendered_, [&](const Message& message) { return message.topic != name; });
}

void RetainedTopics::render(const Key& key, Entry& entry) {
  const auto& [kind, name] = key;
  if (kind == Topic::Kind::state) {
    render_state(name, entry);
    return;
  }
  for (const Encoding encoding : topics_.encodings) {
    rendered_.push_back({.topic = topics_.build(kind, name, encoding),
                         .payload = transcode(entry.binary, *entry.type, encoding)});
  }
}

void RetainedTopics::render_state(const std::string& panel, Entry& entry) {
  v1::PanelState state = entry.state();
  state.set_site(topics_.site);
  for (const Encoding encoding : topics_.encodings) {
    rendered_.push_back(
        {.topic = topics_.build(Topic::Kind::state, panel, encoding),
         .payload = encoding == Encoding::json ? to_json(state) : state.SerializeAsString()});
  }
  const bool available =
      state.link() == v1::PanelState::ONLINE || state.link() == v1::PanelState::ASLEEP;
  if (std::exchange(entry.available, available) != available) {
    rendered_.push_back({.topic = topics_.build(Topic::Kind::availability, panel),
                         .payload = available ? "online" : "offline"});
  }
}

void RetainedTopics::clear(Topic::Kind kind, const std::string& name, Encoding encoding) {
  Topic topic{.kind = kind, .site = topics_.site, .name = name, .encoding = encoding};
  if (!wanted(topic)) clearing_.insert(std::move(topic));
}

bool RetainedTopics::wanted(const Topic& topic) const {
  if (topic.kind == Topic::Kind::availability) {
    return entries_.contains({Topic::Kind::state, topic.name});
  }
  return topics_.publishes(topic.encoding) && entries_.contains({topic.kind, topic.name});
}

}  // namespace panelfleet::bus
