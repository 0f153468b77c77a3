#pragma once

#include <map>
#include <string>
#include <vector>

#include "config/inventory.hpp"
#include "config/pins.hpp"
#include "loop/loop.hpp"
#include "panel/panel.hpp"
#include "site/id_changes.hpp"

namespace panelfleet::site {

// The panels of the inventory, and the lines that they are on.
class Fleet {
 public:
  class Listener {
   public:
    // The panel is new, or its row has changed.
    virtual void on_listed(panel::Panel& panel) = 0;
    // The panel is about to be destroyed.
    virtual void on_stopped(const std::string& id) = 0;
    virtual void on_unlisted(const std::string& id) = 0;

   protected:
    ~Listener() = default;
  };

  // It is empty until `apply`. `records` are those of every panel that the site has ever had.
  Fleet(Loop& loop, const panel::Context& context, Duration reply_timeout, Listener& listener,
        std::vector<v1::PanelRecord> records, config::Pins pins = {});

  // A panel whose profile and place are unchanged is not disturbed. Any other is destroyed, after
  // its orders have ended as INTERRUPTED, so keep a panel's id rather than a pointer to it.
  // One that is `renamed` takes along what is known of how it wakes.
  void apply(const config::Inventory& inventory, const IdChanges& renamed = {});

  panel::Panel* find(const std::string& id);
  // See `panel::Observer`.
  std::string panel_known_as(const std::string& identity) const;
  std::map<std::string, panel::Panel>& panels() { return panels_; }
  const std::map<std::string, panel::Panel>& panels() const { return panels_; }
  size_t lines() const { return lines_.size(); }
  const line::Traffic& traffic() const { return traffic_; }

 private:
  void stop(panel::Panel& panel);
  void add(const v1::Panel& row);
  line::Line& line_for(const v1::Panel& row, const profiles::Profile& profile);
  std::shared_ptr<line::Pin> pin_for(const line::Line::Options& options);
  void close_history(v1::PanelRecord& record);

  Loop& loop_;
  const panel::Context& context_;
  Duration reply_timeout_;
  Listener& listener_;
  line::Traffic traffic_;
  config::Pins pins_;
  // By address. They outlive their lines, so that no edit has a refused PIN sent again.
  std::map<std::string, std::shared_ptr<line::Pin>> pins_in_use_;
  // Of the panels that are not running.
  std::map<std::string, v1::PanelRecord> records_;
  std::map<std::string, line::Line> lines_;  // By address.
  std::map<std::string, panel::Panel> panels_;
};

}  // namespace panelfleet::site
