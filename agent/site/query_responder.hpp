#pragma once

#include "bus/site_bus.hpp"
#include "site/fleet.hpp"
#include "storage/store.hpp"

namespace panelfleet::site {

// Answers questions about the history.
class QueryResponder {
 public:
  QueryResponder(storage::Store& store, bus::SiteBus& bus, const Fleet& fleet)
      : store_(store), bus_(bus), fleet_(fleet) {}

  void receive(const v1::Query& query);

 private:
  void send(v1::Query query, v1::Answer answer);
  std::vector<std::string> panels_tagged(const std::string& tag) const;

  storage::Store& store_;
  bus::SiteBus& bus_;
  const Fleet& fleet_;
};

}  // namespace panelfleet::site
