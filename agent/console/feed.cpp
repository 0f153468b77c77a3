#include "console/feed.hpp"

#include "console/responses.hpp"

namespace panelfleet::console {

void Feed::add(std::shared_ptr<http::Responder> reply, std::function<bool()> allowed) {
  reply->begin(stream_response("text/event-stream"));
  readers_.push_back({.reply = std::move(reply), .allowed = std::move(allowed)});
  timer_.after(1ms, [this] { serve_all(); });
}

void Feed::serve_all() {
  std::erase_if(readers_, [](const FeedReader& reader) {
    if (reader.reply->open() && reader.allowed()) return false;
    reader.reply->end();
    return true;
  });
  bool hurry = false;
  for (FeedReader& reader : readers_) hurry |= serve(reader);
  if (!readers_.empty()) timer_.after(hurry ? 2ms : batch_interval, [this] { serve_all(); });
}

bool Feed::serve(FeedReader& reader) {
  const Instant now = clock_.now();
  const bool behind = log_.changed_since(reader.cursor);
  if (reader.reply->backlog() > 0) return behind && now < reader.served + batch_interval;
  if (!behind && now < reader.served + heartbeat) return false;

  const v1::FleetUpdate update = log_.changes(reader.cursor, batch_size);
  reader.reply->write(fmt::format("data: {}\n\n", to_json(update)));
  reader.served = now;
  return !update.complete();
}

}  // namespace panelfleet::console
