#include "site/agent.hpp"

#include "bus/site_bus.hpp"
#include "core/log.hpp"
#include "core/text.hpp"
#include "homeassistant/announcer.hpp"
#include "site/centre_sync.hpp"
#include "site/command_runner.hpp"
#include "site/fleet.hpp"
#include "site/health_reporter.hpp"
#include "site/inventory_keeper.hpp"
#include "site/outbox.hpp"
#include "site/panel_finder.hpp"
#include "site/query_responder.hpp"
#include "site/rules.hpp"

namespace panelfleet::site {
namespace {

// Without a database there is no last good inventory, and a start that fails should make none.
Expected<> check_first_inventory(const config::Config& config, const profiles::Catalog& catalog) {
  if (std::error_code ignored; exists(config.database, ignored)) return {};
  const auto contents = InventorySource(config.inventory, catalog).read({});
  if (contents.rows || (contents.blank && config.inventory_editable)) return {};
  return std::unexpected(contents.rows.error());
}

class RunningAgent final : public Agent, private panel::Observer, private Fleet::Listener {
 public:
  RunningAgent(Loop& loop, config::Config config, profiles::Catalog catalog,
               std::unique_ptr<line::Lan> lan)
      : loop_(loop),
        config_(std::move(config)),
        catalog_(std::move(catalog)),
        lan_(std::move(lan)),
        context_{.clock = loop,
                 .lan = *lan_,
                 .observer = *this,
                 .catalog = catalog_,
                 .poll = config_.poll,
                 .alerts = config_.alerts,
                 .boot_wait = config_.timeouts.boot},
        bus_(loop, config_.mqtt, config_.site,
             {.command = std::bind_front(&RunningAgent::on_command, this),
              .query = std::bind_front(&RunningAgent::on_query, this),
              .rival = [this](std::string host) { health_.set_rival(std::move(host)); },
              .broker_faults = [this](const auto& faults) { health_.set_broker_faults(faults); }}),
        announcer_(loop, bus_, config_.home_assistant, config_.mqtt, config_.site),
        health_(loop, bus_, config_.site, std::bind_front(&RunningAgent::count, this)) {}

  Expected<> start() {
    if (auto checked = check_first_inventory(config_, catalog_); !checked) return checked;
    auto store = storage::Store::open({
        .file = config_.database,
        .keep = config_.history.keep,
        .post = std::bind_front(&Loop::post, &loop_),
        .on_events_stored = [this] { outbox_->drain(); },
        .on_fault = [this](std::string fault) { health_.set_storage_fault(std::move(fault)); },
    });
    if (!store) return std::unexpected(store.error());
    store_ = std::move(*store);

    storage::Snapshot snapshot = store_->take_snapshot();
    const auto publish = [this](auto... parts) { bus_.publish(std::move(parts)...); };
    outbox_.emplace(*store_, publish, snapshot.published_seq);
    fleet_.emplace(loop_, context_, config_.timeouts.reply, static_cast<Fleet::Listener&>(*this),
                   std::move(snapshot.panels), config_.pins);
    queries_.emplace(*store_, bus_, *fleet_);
    rules_.emplace(Rules::Parts{.clock = loop_,
                                .options = config_.schedules,
                                .catalog = catalog_,
                                .fleet = *fleet_,
                                .store = *store_,
                                .bus = bus_,
                                .on_health_changed = [this] { health_.publish_soon(); }},
                   snapshot);
    inventory_.emplace(
        InventoryKeeper::Parts{.loop = loop_,
                               .config = config_,
                               .catalog = catalog_,
                               .store = *store_,
                               .apply = std::bind_front(&RunningAgent::apply, this),
                               .on_health_changed = [this] { health_.publish_soon(); }},
        snapshot);
    finder_.emplace(loop_, catalog_, *fleet_, config_.timeouts.reply);
    commands_.emplace(context_, *fleet_, *rules_, *store_, publish,
                      std::bind_front(&RunningAgent::on_inventory_command, this));

    for (const profiles::Profile* profile : catalog_.all()) bus_.retain(profile->description());
    if (auto started = inventory_->start(); !started) return started;
    commands_->resume(snapshot.recent_commands, std::move(snapshot.open_commands));
    health_.publish();
    outbox_->drain();
    keep_centre_in_sync(bus_, announcer_, config_.mqtt, config_.site);
    bus_.start(snapshot.epoch);
    return {};
  }

  std::vector<std::string> panel_ids() const override {
    std::vector<std::string> ids;
    for (const v1::Panel& row : inventory_->rows()) ids.push_back(row.id());
    return ids;
  }

  void reload() override { inventory_->reload(); }

  void stop(std::function<void()> done) override {
    if (std::exchange(stopping_, true)) return;
    for (auto& [id, panel] : fleet_->panels()) panel.flush();
    store_->commit([this, then = std::move(done)](bool) { bus_.stop(then); });
  }

 private:
  void apply(const config::Inventory& inventory, const IdChanges& renamed, const IdChanges& open) {
    rules_->controller().change_ids(renamed, open);
    fleet_->apply(inventory, renamed);
    log::info("site {} has {} on {}", config_.site, counted(inventory.size(), "panel"),
              counted(fleet_->lines(), "line"));
  }

  void on_inventory_command(const v1::Command& command, CommandRunner::OnResult done) {
    if (!config_.inventory_editable) {
      done(panel::failed_result(
          {.outcome = v1::Result::REFUSED,
           .detail = "this site takes no edits of its inventory and no searches; put "
                     "`inventory_editable: true` in its agent's config, and restart the agent"}));
    } else if (command.has_find_panels()) {
      finder_->find(command.find_panels(), std::move(done));
    } else {
      inventory_->edit(command, std::move(done));
    }
  }

  void on_command(v1::Command command, bool to_all_sites) {
    commands_->receive(std::move(command), to_all_sites);
  }

  void on_query(const v1::Query& query) {
    if (query.has_dry_run()) {
      bus_.publish(rules_->dry_run(query));
    } else {
      queries_->receive(query);
    }
  }

  void count(v1::Health& health) const {
    health.set_panels(static_cast<uint32_t>(fleet_->panels().size()));
    health.set_exchanges(fleet_->traffic().exchanges);
    health.set_timeouts(fleet_->traffic().timeouts);
    health.set_commands(commands_->received());
    rules_->describe(health);
    inventory_->describe(health);
  }

  void on_listed(panel::Panel& panel) override {
    bus_.retain(panel.info());
    rules_->controller().add_panel(panel);
    show(panel);
  }

  void on_stopped(const std::string& id) override { rules_->controller().remove_panel(id); }

  void on_unlisted(const std::string& id) override {
    rules_->controller().retire_panel(id);
    bus_.clear_panel(id);
    announcer_.remove(id);
  }

  void on_state(const std::string& id) override {
    rules_->controller().find(id)->panel_changed();
    show(*fleet_->find(id));
  }

  void on_record(const v1::PanelRecord& record) override { store_->save(record); }
  void on_event(v1::Event event) override { store_->append(std::move(event)); }
  void on_sample(const v1::Sample& sample) override { store_->append(sample); }

  std::string panel_known_as(const std::string& identity) override {
    return fleet_->panel_known_as(identity);
  }

  void show(const panel::Panel& panel) {
    // A new panel has no state until it answers or stays silent. A known one shows its link as
    // unknown meanwhile, since the broker may hold an old state that would pass for current.
    if (panel.record().link() != v1::PanelState::LINK_UNSPECIFIED) {
      bus_.retain_state(panel.id(), [this, id = panel.id()] { return fleet_->find(id)->state(); });
    }
    if (config_.home_assistant.enabled) {
      announcer_.show(panel.info(), panel.profile().description(), panel.state());
    }
  }

  Loop& loop_;
  config::Config config_;
  profiles::Catalog catalog_;
  std::unique_ptr<line::Lan> lan_;
  panel::Context context_;
  bus::SiteBus bus_;
  homeassistant::Announcer announcer_;
  HealthReporter health_;
  bool stopping_ = false;

  // These need the database, and are there once `start` has succeeded.
  std::unique_ptr<storage::Store> store_;
  std::optional<Outbox> outbox_;
  std::optional<Fleet> fleet_;
  std::optional<QueryResponder> queries_;
  std::optional<Rules> rules_;
  std::optional<InventoryKeeper> inventory_;
  std::optional<PanelFinder> finder_;
  std::optional<CommandRunner> commands_;
};

}  // namespace

Expected<std::unique_ptr<Agent>> Agent::create(Loop& loop, config::Config config) {
  auto catalog = profiles::Catalog::load(config.profiles);
  if (!catalog) return std::unexpected(catalog.error());
  auto lan = line::make_lan(loop, config.wake_on_lan);
  if (!lan) return std::unexpected(lan.error());

  auto agent =
      std::make_unique<RunningAgent>(loop, std::move(config), std::move(*catalog), std::move(*lan));
  if (const auto started = agent->start(); !started) return std::unexpected(started.error());
  return agent;
}

}  // namespace panelfleet::site
