#pragma once

#include <functional>
#include <memory>

#include "client/fleet_mirror.hpp"
#include "client/pages.hpp"
#include "http/message.hpp"

namespace panelfleet::console {

// Serves the asset list, usage and history as files, gathering the pages of each site in turn.
class Downloads {
 public:
  static constexpr int max_rows = 50'000;
  static constexpr int max_at_once = 4;

  Downloads(const client::FleetMirror& fleet, client::Ask ask)
      : fleet_(fleet), ask_(std::move(ask)) {}

  void serve(const http::Request& request, const std::shared_ptr<http::Responder>& reply);

 private:
  struct Download;

  void ask_next_site(const std::shared_ptr<Download>& download);
  void add_pages(const std::shared_ptr<Download>& download, Expected<client::Pages> pages);

  const client::FleetMirror& fleet_;
  client::Ask ask_;
  // Each download holds a copy, which counts them.
  std::shared_ptr<bool> ticket_ = std::make_shared<bool>();
};

}  // namespace panelfleet::console
