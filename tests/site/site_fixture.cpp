#include "site/site_fixture.hpp"

#include <algorithm>

#include "core/value.hpp"

namespace panelfleet::site {

void SiteFixture::simulate(std::string_view panels) {
  catalog_.emplace(profiles::Catalog::load(folder.path()).value());
  const auto plan = parsed<v1::SimulatedFleet>(fmt::format(R"({{"panels":{}}})", panels));
  simulator_ = simulator::Simulator::serve(loop, *catalog_, plan, folder.path()).value();
  inventory = config::parse_inventory(simulator_->inventory(), "panels.csv", *catalog_).value();
  context_.emplace(panel::Context{
      .clock = loop, .lan = *this, .observer = *this, .catalog = *catalog_, .boot_wait = 90s});
}

void SiteFixture::start() {
  commands.reset();
  rules_.reset();
  fleet.reset();
  broker = {};
  listings.clear();

  storage::Snapshot stored = open_store();
  fleet.emplace(loop, *context_, 5s, static_cast<Fleet::Listener&>(*this), stored.panels);
  rules_.emplace(Rules::Parts{.clock = loop,
                              .options = {.clock_wait = 0s},
                              .catalog = *catalog_,
                              .fleet = *fleet,
                              .store = *store,
                              .bus = idle_bus_,
                              .on_health_changed = [] {}},
                 stored);
  commands.emplace(*context_, *fleet, *rules_, *store, broker.callback());
  apply();
  commands->resume(stored.recent_commands, stored.open_commands);
}

void SiteFixture::apply() { fleet->apply(inventory); }

void SiteFixture::wait_until_online() {
  for (const v1::Panel& row : inventory) {
    run_until([&] { return fleet->find(row.id())->state().link() == v1::PanelState::ONLINE; });
  }
}

SiteFixture::Lines SiteFixture::results_of(const std::string& id) {
  Lines lines;
  run_until([&] {
    lines.clear();
    size_t total = 1;
    for (const v1::Result& result : broker.messages) {
      if (result.id() != id) continue;
      total = result.total();
      const std::string line =
          fmt::format("{} {}{}{}", result.panel(), v1::Result::Outcome_Name(result.outcome()),
                      result.detail().empty() ? "" : ": ", result.detail());
      lines.emplace_back(trim(line));
    }
    return lines.size() >= total;
  });
  std::ranges::sort(lines);
  return lines;
}

SiteFixture::Lines SiteFixture::send(std::string_view json, bool to_all_sites) {
  auto command = parsed<v1::Command>(json);
  if (command.id().empty()) command.set_id(random_hex(8));
  broker.messages.clear();
  commands->receive(command, to_all_sites);
  return results_of(command.id());
}

v1::SimulatorReply::Truth SiteFixture::control(std::string_view request) {
  return simulator_->control(parsed<v1::SimulatorRequest>(request)).panels().at(0);
}

SiteFixture::Lines SiteFixture::sets_of(const std::string& panel) {
  const auto truth = control(fmt::format(R"({{"panel":"{}"}})", panel));
  Lines lines;
  for (const auto& set : truth.sets()) {
    lines.push_back(set.name() + "=" + to_text(set.value()) + (set.broadcast() ? " to all" : ""));
  }
  return lines;
}

std::vector<v1::Event> SiteFixture::events(std::string_view filter) {
  std::optional<v1::Answer> answer;
  store->query(parsed<v1::Query>(fmt::format(R"({{"events":{}}})", filter)), {},
               [&](v1::Answer given) { answer = std::move(given); });
  run_until([&] { return answer.has_value(); });
  return {answer->events().begin(), answer->events().end()};
}

}  // namespace panelfleet::site
