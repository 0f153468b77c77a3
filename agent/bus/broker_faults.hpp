#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/backoff.hpp"
#include "core/clock.hpp"

namespace panelfleet::bus {

// What the broker refuses or cannot take. It words that for the log and for `health`, and says when
// to try what was refused again.
class BrokerFaults {
 public:
  struct Subject {
    enum class Action { publish, retain, subscribe };

    Action action = Action::publish;
    std::string topic;

    auto operator<=>(const Subject&) const = default;
  };

  struct Handlers {
    std::function<void(const Subject&)> retry;
    // A few lines at most, and only once they have settled.
    std::function<void(const std::vector<std::string>&)> changed;
  };

  BrokerFaults(Clock& clock, Handlers handlers) : clock_(clock), handlers_(std::move(handlers)) {}

  bool empty() const { return subjects_.empty(); }

  // Each of these returns the fault in words.
  std::string refused(const Subject& subject, std::string_view reason);
  // A `limit` of 0 is one that the broker has not told.
  std::string too_large(const Subject& subject, size_t limit);
  void accepted(const Subject& subject);
  // Something about the whole connection.
  void note(std::string text);

  // For a lost connection: nothing more is retried, and the last report stands.
  void suspend();
  // For a new connection, which may have other rights and limits.
  void reset();

 private:
  // What is said of all the topics under one root that failed for one reason: an ACL that bars one
  // panel's topic bars thousands.
  struct Wording {
    std::string before_topic;
    std::string after_topic;
    std::string root;

    std::string about(std::string_view topics) const;
    auto operator<=>(const Wording&) const = default;
  };
  // Each with its number of subjects.
  using Groups = std::map<Wording, size_t>;

  struct Fault {
    Groups::iterator group;
    bool awaits_retry = false;
  };

  Fault& add(const Subject& subject, Wording wording);
  void leave(Groups::iterator group);
  void retry_later();
  void retry_retained(size_t count);
  void report_later();
  std::vector<std::string> describe() const;

  Clock& clock_;
  Handlers handlers_;
  Groups groups_;
  std::map<Subject, Fault> subjects_;
  std::vector<std::string> notes_;
  std::vector<std::string> reported_;
  // Retained topics take turns, since they may be thousands. The others are all tried each time.
  std::deque<Subject> retained_turns_;
  Backoff backoff_{1s, 30s};
  Timer retry_{clock_};
  Timer report_{clock_};
  Timer forget_dropped_{clock_};
  // What was said of unretained messages that were too large. The next one's success mends nothing.
  std::map<std::string, std::string> dropped_;
};

}  // namespace panelfleet::bus
