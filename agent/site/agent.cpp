#include "site/agent.hpp"

#include "bus/site_bus.hpp"
#include "config/inventory.hpp"
#include "core/log.hpp"
#include "homeassistant/announcer.hpp"
#include "site/command_runner.hpp"
#include "site/file_watch.hpp"
#include "site/fleet.hpp"
#include "site/health_reporter.hpp"
#include "site/outbox.hpp"
#include "site/query_responder.hpp"
#include "site/rules.hpp"

namespace panelfleet::site {
namespace {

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
              .rival = [this](std::string host) { health_.set_rival(std::move(host)); }}),
        announcer_(loop, bus_, config_.home_assistant, config_.mqtt, config_.site),
        health_(loop, bus_, config_.site, std::bind_front(&RunningAgent::count, this)),
        watch_(loop, config_.inventory, [this] { reload(); }) {}

  Expected<> start() {
    const auto inventory = config::load_inventory(config_.inventory, catalog_);
    if (!inventory) return std::unexpected(inventory.error());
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
                   std::move(snapshot.panels));
    queries_.emplace(*store_, bus_, *fleet_);
    rules_.emplace(Rules::Parts{.clock = loop_,
                                .options = config_.schedules,
                                .catalog = catalog_,
                                .fleet = *fleet_,
                                .store = *store_,
                                .bus = bus_,
                                .on_health_changed = [this] { health_.publish_soon(); }},
                   snapshot);
    commands_.emplace(context_, *fleet_, *rules_, *store_, publish);

    for (const profiles::Profile* profile : catalog_.all()) bus_.retain(profile->description());
    apply(*inventory);
    commands_->resume(snapshot.recent_commands, std::move(snapshot.open_commands));
    health_.publish();
    outbox_->drain();
    bus_.start();
    return {};
  }

  void reload() override {
    const auto inventory = config::load_inventory(config_.inventory, catalog_);
    health_.set_inventory_fault(inventory ? "" : inventory.error());
    if (inventory) apply(*inventory);
  }

  void stop(std::function<void()> done) override {
    if (std::exchange(stopping_, true)) return;
    for (auto& [id, panel] : fleet_->panels()) panel.flush();
    store_->commit([this, then = std::move(done)](bool) { bus_.stop(then); });
  }

 private:
  void apply(const config::Inventory& inventory) {
    fleet_->apply(inventory);
    log::info("site {} has {} panels on {} lines", config_.site, inventory.size(), fleet_->lines());
  }

  void on_command(v1::Command command, bool to_all_sites) {
    commands_->receive(std::move(command), to_all_sites);
  }

  void on_query(v1::Query query) {
    if (query.has_dry_run()) {
      bus_.publish(rules_->dry_run(query));
    } else {
      queries_->receive(std::move(query));
    }
  }

  void count(v1::Health& health) const {
    health.set_panels(static_cast<uint32_t>(fleet_->panels().size()));
    health.set_exchanges(fleet_->traffic().exchanges);
    health.set_timeouts(fleet_->traffic().timeouts);
    health.set_commands(commands_->received());
    rules_->describe(health);
  }

  void on_listed(panel::Panel& panel) override {
    bus_.retain(panel.info());
    rules_->controller().add_panel(panel);
    show(panel);
  }

  void on_stopped(const std::string& id) override { rules_->controller().remove_panel(id); }

  void on_unlisted(const std::string& id) override {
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
  FileWatch watch_;
  bool stopping_ = false;

  // These need the database, and are there once `start` has succeeded.
  std::unique_ptr<storage::Store> store_;
  std::optional<Outbox> outbox_;
  std::optional<Fleet> fleet_;
  std::optional<QueryResponder> queries_;
  std::optional<Rules> rules_;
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
