#pragma once

#include "bus/site_bus.hpp"
#include "simulator/simulator.hpp"
#include "site/command_runner.hpp"
#include "site/store_fixture.hpp"

namespace panelfleet::site {

// A site with no broker: commands go straight in, and reach simulated panels on loopback.
class SiteFixture : public StoreFixture,
                    private panel::Observer,
                    private Fleet::Listener,
                    private line::Lan {
 protected:
  using Lines = std::vector<std::string>;

  // Serves `panels`, a JSON list of `SimulatedFleet.Member`, and makes them the inventory.
  void simulate(std::string_view panels);
  // Starts the site from what is stored, as after a crash if it was running.
  void start();
  // Hands `inventory` to the running site.
  void apply();
  void wait_until_online();

  // The results of the command `id`, once there are all, by panel: `PANEL OUTCOME: DETAIL`.
  Lines results_of(const std::string& id);
  // Sends a command, and returns its results. One without an id is given one.
  Lines send(std::string_view json, bool to_all_sites = false);

  v1::SimulatorReply::Truth control(std::string_view request);
  // What a simulated panel was made to do: `NAME=VALUE`, and ` to all` if by broadcast.
  Lines sets_of(const std::string& panel);
  // The stored events that `filter`, the JSON of a query's `events`, selects.
  std::vector<v1::Event> events(std::string_view filter);

  config::Inventory inventory;
  // `+ID` for each panel that was listed, and `-ID` for each that was unlisted.
  Lines listings;
  Recipient<v1::Result> broker;

 private:
  void on_listed(panel::Panel& panel) override {
    listings.push_back("+" + panel.id());
    rules_->controller().add_panel(panel);
  }
  void on_stopped(const std::string& id) override { rules_->controller().remove_panel(id); }
  void on_unlisted(const std::string& id) override { listings.push_back("-" + id); }
  void on_state(const std::string& id) override { rules_->controller().find(id)->panel_changed(); }
  std::string panel_known_as(const std::string& identity) override {
    return fleet->panel_known_as(identity);
  }
  void on_record(const v1::PanelRecord& record) override { store->save(record); }
  void on_event(v1::Event event) override { store->append(std::move(event)); }
  void on_sample(const v1::Sample&) override {}
  void wake(const Mac&, const std::string&, const std::string&) override {}
  std::optional<Mac> neighbour(const std::string&) override { return std::nullopt; }

  std::optional<profiles::Catalog> catalog_;
  std::unique_ptr<simulator::Simulator> simulator_;
  std::optional<panel::Context> context_;
  // Only takes the schedules that are to be retained. It is never started, so it dials nothing.
  bus::SiteBus idle_bus_{loop, {}, "hq", {}};

 protected:
  std::optional<Fleet> fleet;

 private:
  std::optional<Rules> rules_;

 protected:
  std::optional<CommandRunner> commands;
};

}  // namespace panelfleet::site
