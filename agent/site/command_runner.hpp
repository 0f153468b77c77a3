#pragma once

#include <memory>
#include <span>

#include "site/command_deduplicator.hpp"
#include "site/fleet.hpp"
#include "site/result_publisher.hpp"
#include "site/rules.hpp"

namespace panelfleet::site {

// Takes a command from the bus to its results: checked, logged, and only then run.
class CommandRunner {
 public:
  using OnResult = std::function<void(v1::Result)>;
  // Carries out an edit of the inventory or a search, which has one result.
  using InventoryHandler = std::function<void(const v1::Command&, OnResult)>;

  CommandRunner(const panel::Context& context, Fleet& fleet, Rules& rules, storage::Store& store,
                ResultPublisher::Send send, InventoryHandler inventory = {});

  // Picks up where the last run stopped.
  void resume(std::span<const storage::SeenCommand> recent, std::vector<storage::OpenCommand> open);

  void receive(v1::Command command, bool to_all_sites);

  uint64_t received() const { return received_; }

 private:
  struct Job {
    v1::CommandRecord record;
    bool to_all_sites = false;
    bool logged = true;
    // It was begun before a restart.
    bool resumed = false;

    const v1::Command& command() const { return record.command(); }
    std::string cause() const { return "command:" + command().id(); }
  };
  using JobPtr = std::shared_ptr<Job>;

  bool admit(const v1::CommandRecord& record, bool has_own_id);
  JobPtr make_job(v1::CommandRecord record);
  void resume(storage::OpenCommand open);
  bool may_resume(const v1::CommandRecord& record) const;

  void run(const JobPtr& job, std::span<const std::string> panels);
  // These two say whether they did.
  bool refuse_if_expired(const Job& job, const std::string& panel);
  bool refuse_if_unlisted(const Job& job, const std::string& panel);
  void edit_rules(const Job& job);
  void run_on_inventory(const JobPtr& job);
  void override_rules(const Job& job, const std::string& panel);
  void run_on_panels(const JobPtr& job, std::span<const std::string> ids);
  panel::Order order_of(const Job& job) const;
  void submit(const JobPtr& job, panel::Panel& panel, panel::Plan plan);

  void publish(const Job& job, v1::Result result);
  void refuse(const Job& job, const std::string& panel, const profiles::Rejection& rejection);
  void record_event(const Job& job, const v1::Result& result, Value value);

  const panel::Context& context_;
  Fleet& fleet_;
  Rules& rules_;
  storage::Store& store_;
  InventoryHandler inventory_;
  ResultPublisher results_;
  CommandDeduplicator deduplicator_;
  uint64_t received_ = 0;
  // Roughly the bytes that unfinished commands hold. Shared, since a job may outlive this object.
  std::shared_ptr<size_t> pending_bytes_ = std::make_shared<size_t>();
};

}  // namespace panelfleet::site
