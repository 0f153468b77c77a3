#include "bus/retained_topics.hpp"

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
  queue_.clear();
  rendered_.clear();
  for (auto& [key, entry] : entries_) {
    entry.queued = false;
    entry.available.reset();
    enqueue(key, entry);
  }
  unrestored_ = queue_.size();
}

// A broker may drop the end of a long burst, so any one of a panel's topics stands for the others.
void RetainedTopics::clear_if_stale(const Topic& topic) {
  using enum Topic::Kind;
  if (wanted(topic)) return;
  clear(topic.kind, topic.name, topic.encoding);
  if (topic.kind != info && topic.kind != state && topic.kind != availability) return;
  for (const Encoding encoding : topics_.encodings) {
    clear(info, topic.name, encoding);
    clear(state, topic.name, encoding);
  }
}

std::optional<Outgoing> RetainedTopics::next() {
  while (rendered_.empty() && !clearing_.empty()) {
    const auto stale = clearing_.extract(clearing_.begin());
    if (wanted(stale.value())) continue;
    return Outgoing{.topic = topics_.topics.build(stale.value()), .retain = true};
  }
  while (rendered_.empty() && !queue_.empty()) {
    const auto found = entries_.find(queue_.front());
    queue_.pop_front();
    if (unrestored_ > 0) --unrestored_;
    if (found != entries_.end() && std::exchange(found->second.queued, false)) {
      render(found->first, found->second);
    }
  }
  if (rendered_.empty()) return std::nullopt;
  Outgoing message = std::move(rendered_.front());
  rendered_.pop_front();
  message.retain = true;
  message.resend = false;  // The next connection restores everything.
  return message;
}

void RetainedTopics::enqueue(const Key& key, Entry& entry) {
  if (!std::exchange(entry.queued, true)) queue_.push_back(key);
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
