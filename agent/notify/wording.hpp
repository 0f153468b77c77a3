#pragma once

#include <string>
#include <vector>

#include "notify/news.hpp"

// News in words. All of it is plain text, with no line break inside a line; each format escapes it.
namespace panelfleet::notify {

struct Text {
  std::string title;
  // An empty one parts paragraphs.
  std::vector<std::string> lines;
  // Empty without a `console_url`.
  std::string link;
};

// How much of the news a message has room for.
struct Brevity {
  // A line for each alert, with its time and detail. Otherwise names stand in a row.
  bool details = true;
  size_t max_alerts = SIZE_MAX;
};

// Such as `9 screens are unreachable at berlin`. With no news, it is that of a test message.
std::string title_of(const News& news);

Text to_words(const News& news, const NotifyOptions& options, Brevity brevity = {});

}  // namespace panelfleet::notify
