#pragma once

#include <functional>
#include <memory>

#include "console/fleet.hpp"
#include "http/message.hpp"
#include "panelfleet/v1/query.pb.h"

namespace panelfleet::console {

// Serves the asset list, usage and history as files, gathering the pages of each site in turn.
class Downloads {
 public:
  using Answered = std::function<void(Expected<v1::Answer>)>;
  using Ask = std::function<void(const std::string& site, v1::Query, Answered)>;

  static constexpr int max_rows = 50'000;
  static constexpr int max_at_once = 4;

  Downloads(const Fleet& fleet, Ask ask) : fleet_(fleet), ask_(std::move(ask)) {}

  void serve(const http::Request& request, const std::shared_ptr<http::Responder>& reply);

 private:
  struct Download;

  void ask_next_site(const std::shared_ptr<Download>& download);
  void ask_page(const std::shared_ptr<Download>& download, const v1::Query& query);

  const Fleet& fleet_;
  Ask ask_;
  // Each download holds a copy, which counts them.
  std::shared_ptr<bool> ticket_ = std::make_shared<bool>();
};

}  // namespace panelfleet::console
