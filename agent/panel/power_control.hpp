#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/backoff.hpp"
#include "panel/conversation.hpp"
#include "panel/next_step.hpp"
#include "panel/stagger.hpp"

namespace panelfleet::panel {

// Takes the steps that `next_step` gives for a panel's newest wish, and reports what it observes.
class PowerControl {
 public:
  using OnOutcome = std::function<void(const Wish&, const ValueResult&)>;

  // `on_idle` is called when `busy` may have ended.
  PowerControl(const PanelParts& parts, std::function<void()> on_idle);

  // Sets the wish that stands while no command runs. `on_outcome` hears of each attempt at it,
  // never from inside this call.
  void want(Wish wish, std::shared_ptr<Stagger> stagger, OnOutcome on_outcome);

  // Makes one attempt at the power of a command's plan.
  Task<ValueResult> command(const Plan& plan, std::optional<std::string> hazard);

  // To be called when what is observed has changed. After `news`, a pause between attempts ends.
  void review(bool news);

  // Why the last attempt at the present wish failed. Empty if none has.
  std::string last_failure() const { return attempt_.failures > 0 ? last_failure_ : ""; }

  // It is talking to the panel, which polls would only delay.
  bool busy() const;

 private:
  struct Command;

  Task<> run();
  Step choose_step();
  const Wish& newest_wish() const;
  void pursue_newest_wish();
  void begin_attempt(int failures, Instant not_before);
  void rest();

  Task<> look();
  Task<> send();
  Task<line::Reply> wake_silent_panel(Conversation& talk, protocol::Frame on);

  void succeed();
  void fail(Step::Failure failure);
  profiles::Rejection explain(Step::Failure failure);
  void report(ValueResult outcome);
  void take_alert_steps();

  Plan terms() const {
    return {.cause = wish_.cause, .expires = wish_.expires, .force = wish_.force};
  }

  const PanelParts& parts_;
  std::function<void()> on_idle_;

  Command* command_ = nullptr;
  Wish standing_;
  // A command's Off that the panel did not confirm. It counts where nothing else is wished.
  Wish unconfirmed_;
  OnOutcome on_outcome_;
  std::shared_ptr<Stagger> stagger_;

  // The one of those three that the attempt is at.
  Wish wish_;
  Attempt attempt_;
  std::optional<Stagger::Turn> turn_;
  line::Reply last_reply_;
  std::string last_failure_;
  Backoff look_pauses_{0ms, 0ms};
  Backoff attempt_pauses_{2s, 5min};

  Sleeper sleeper_;
  Task<> task_;
};

}  // namespace panelfleet::panel
