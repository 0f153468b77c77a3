#include "schedule/errand.hpp"

namespace panelfleet::schedule {
namespace {

std::string cause_of(const std::string& schedule) { return "schedule:" + schedule; }

}  // namespace

v1::Event action_event(const std::string& schedule, const Values& set, v1::Result::Outcome outcome,
                       std::string detail) {
  v1::Event event;
  event.set_kind(v1::Event::COMMAND);
  event.set_name("set");
  *event.mutable_value() = record_value(set);
  event.set_cause(cause_of(schedule));
  event.set_outcome(outcome);
  event.set_detail(std::move(detail));
  return event;
}

void Errand::send(Driver& driver, const std::string& schedule, Driver::Request request,
                  Driver::Done done) {
  request.cause = cause_of(schedule);
  ticket_ =
      driver.submit(std::move(request), [this, done = std::move(done)](const v1::Result& result) {
        const auto finished = std::move(ticket_);
        done(result);
      });
}

void Errand::hurry() {
  backoff_.reset();
  not_before_ = {};
}

void Errand::reset() {
  ticket_.reset();
  outcomes_.clear();
  hurry();
}

}  // namespace panelfleet::schedule
