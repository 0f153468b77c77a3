#include "panel/switching.hpp"

#include <algorithm>

#include "core/backoff.hpp"

namespace panelfleet::panel {
namespace {

// How long a panel that answers all along may take to read ON, to stop refusing On, or to read OFF.
constexpr Duration time_to_light = 20s;
constexpr Duration refusal_retry_window = 5s;
constexpr Duration time_to_darken = 6s;
// A panel's own clock drifts, so its timer may silence it a little ahead of the schedule.
constexpr Duration timer_may_be_early = 4min;

const profiles::Setting& power_setting(const Conversation& talk) {
  return *talk.profile().find("power");
}

// Power if the family reports it, and else a mere sign of life.
const profiles::Read& check_read(const Conversation& talk) {
  const profiles::Read* read = power_setting(talk).read();
  return read != nullptr ? *read : talk.profile().reads().front();
}

Power reported_power(const Conversation& talk, const line::Reply& reply) {
  if (!reply.accepted() || !reports_power(talk.profile())) return power_unknown;
  return power_of(power_setting(talk).decode(reply.frame.data).value_or(Value()));
}

bool answering(const Conversation& talk) {
  return talk.knowledge().link() == v1::PanelState::ONLINE && talk.station().failures() == 0;
}

// One attempt to switch a panel on, from its first frame to the end of the boot wait.
class Wake {
 public:
  Wake(Conversation& talk, const Context& context, std::string mac)
      : talk_(talk),
        context_(context),
        mac_(std::move(mac)),
        began_(talk.now()),
        was_asleep_(talk.knowledge().link() == v1::PanelState::ASLEEP),
        was_down_(talk.station().silent() || is_dark(talk.knowledge().power())) {}

  Task<Step> run() {
    // On a shared line, the pauses leave most of the time to the other panels.
    Backoff pauses(250ms, talk_.station().line().stations() > 1 ? 15s : 2s);
    for (;;) {
      co_await send_on();
      if (!sent_ && order_.outcome == line::Reply::Outcome::expired) {
        co_return talk_.rejection(order_, "power");
      }
      check_ = co_await talk_.look(check_read(talk_), talk_.plan().cause);
      went_silent_ |= !check_.answered();
      if (auto done = success()) co_return std::move(*done);

      if (talk_.station().silent() && !acknowledged_) {
        talk_.knowledge().lost(talk_.station().last_error());
      }
      const Duration left = std::chrono::ceil<Duration>(began_ + patience() - talk_.now());
      if (left <= 0s) co_return failure();
      co_await talk_.pause(std::min(left, pauses.next()));
    }
  }

 private:
  Task<> send_on() {
    const protocol::Frame on = talk_.power_frame(v1::PanelState::ON);
    if (answering(talk_)) {
      order_ = co_await talk_.send(on);
      acknowledged_ |= order_.accepted();
    } else {
      went_silent_ = true;
      const auto mac = parse_mac(mac_);
      if (mac && talk_.medium() == profiles::Medium::lan && talk_.now() <= talk_.plan().expires) {
        context_.lan.wake(*mac, talk_.station().line().peer(), "");
        sent_ = true;
      }
      order_ = co_await talk_.station().send_unacknowledged(on, talk_.plan().expires);
    }
    sent_ |= order_.sent();
  }

  std::optional<Done> success() {
    const bool verified = reported_power(talk_, check_) == v1::PanelState::ON;
    const bool assumed = !reports_power(talk_.profile()) && acknowledged_ && check_.answered();
    if (!verified && !assumed) return std::nullopt;

    if (assumed) talk_.knowledge().assume(v1::PanelState::ON, talk_.plan().cause);
    if (was_down_) talk_.knowledge().note_wake(true);
    return Done{.value = power_value(v1::PanelState::ON), .verified = verified};
  }

  Duration patience() const {
    if (went_silent_) return context_.boot_wait;
    return std::min(context_.boot_wait, acknowledged_ ? time_to_light : refusal_retry_window);
  }

  Step failure() {
    if (check_.answered()) {
      if (!acknowledged_) return talk_.rejection(order_, "power");
      const Value on = power_value(v1::PanelState::ON);
      const Power actual = reported_power(talk_, check_);
      if (actual == power_unknown) return Done{.value = on, .verified = false};
      return mismatch("power", on, power_value(actual));
    }
    if (was_asleep_ && talk_.now() <= talk_.plan().expires) {
      talk_.knowledge().note_wake(false, talk_.station().last_error());
    }
    return std::unexpected(
        profiles::Rejection{.outcome = v1::Result::UNREACHABLE,
                            .detail = fmt::format("the panel did not wake within {} ({}); {}",
                                                  format_duration(context_.boot_wait),
                                                  talk_.station().last_error(), remedy())});
  }

  std::string_view remedy() const {
    if (talk_.medium() == profiles::Medium::serial) return "check its mains and its serial cable";
    if (mac_.empty()) return "check its mains, and put its MAC in the inventory for Wake-on-LAN";
    return "check its mains, its power-save mode, and that Wake-on-LAN reaches its subnet";
  }

  Conversation& talk_;
  const Context& context_;
  std::string mac_;
  Instant began_;
  bool was_asleep_;
  bool was_down_;

  line::Reply order_;
  line::Reply check_;
  bool sent_ = false;
  bool acknowledged_ = false;
  bool went_silent_ = false;
};

Done asleep(Conversation& talk) {
  if (talk.knowledge().link() != v1::PanelState::ASLEEP) {
    talk.knowledge().fell_asleep(talk.plan().power, talk.plan().cause);
  }
  return {.value = power_value(talk.knowledge().power()), .verified = false};
}

// Looks before Off is sent, since a second Off has been known to wake a panel. Returns the outcome
// if there is nothing to send.
Task<std::optional<Step>> look_before_off(Conversation& talk) {
  const Plan& plan = talk.plan();
  const bool may_have_obeyed =
      plan.sent_already && (talk.knowledge().link() != v1::PanelState::OFFLINE ||
                            talk.knowledge().heard_within(timer_may_be_early));
  // On a chain of panels that cannot report power, a look would only double the time.
  const bool on_chain = talk.station().line().stations() > 1;
  if (!reports_power(talk.profile()) && on_chain && answering(talk) && !plan.sent_already) {
    co_return std::nullopt;
  }

  const line::Reply reply =
      co_await talk.read_with_retry(check_read(talk), plan.sent_already ? plan.cause : observed);
  if (!reply.answered()) {
    if (talk.station().silent() && !plan.sent_already)
      talk.knowledge().lost(talk.station().last_error());
    if (may_have_obeyed || talk.knowledge().link() == v1::PanelState::ASLEEP)
      co_return asleep(talk);
    co_return talk.rejection(reply, "power");
  }
  const Power actual = reported_power(talk, reply);
  if (satisfies(actual, plan.power)) co_return Done{.value = power_value(actual), .verified = true};
  co_return std::nullopt;
}

// Returns the outcome of an Off that was sent, or nothing if the panel seems not to have got it.
Task<std::optional<Step>> confirm_off(Conversation& talk, bool acknowledged) {
  const Plan& plan = talk.plan();
  const Value wanted = power_value(plan.power);
  if (acknowledged && !reports_power(talk.profile())) {
    talk.knowledge().assume(plan.power, plan.cause);
    co_return Done{.value = wanted, .verified = false};
  }

  const Instant deadline = talk.now() + time_to_darken;
  for (Backoff pauses(200ms, 2s);;) {
    const line::Reply reply = co_await talk.read_with_retry(check_read(talk), plan.cause);
    if (!reply.answered()) co_return asleep(talk);
    const Power actual = reported_power(talk, reply);
    if (satisfies(actual, plan.power))
      co_return Done{.value = power_value(actual), .verified = true};

    if (talk.now() >= deadline || !reports_power(talk.profile())) {
      if (!acknowledged) co_return std::nullopt;
      if (actual == power_unknown) co_return Done{.value = wanted, .verified = false};
      co_return mismatch("power", wanted, power_value(actual));
    }
    co_await talk.pause(pauses.next());
  }
}

}  // namespace

Task<Step> switch_on(Conversation& talk, const Context& context, std::string mac) {
  Wake wake(talk, context, std::move(mac));
  co_return co_await wake.run();
}

Task<Step> switch_off(Conversation& talk, std::optional<std::string> hazard) {
  auto outcome = co_await look_before_off(talk);
  if (!outcome && hazard) {
    co_return std::unexpected(profiles::Rejection{
        .outcome = v1::Result::REFUSED, .detail = std::move(*hazard), .can_force = true});
  }

  line::Reply reply;
  for (int attempt = 0; !outcome && attempt < 3; ++attempt) {
    reply = co_await talk.send(talk.power_frame(talk.plan().power));
    if (reply.refused() || reply.outcome == line::Reply::Outcome::expired) break;
    if (reply.sent()) outcome = co_await confirm_off(talk, reply.accepted());
  }
  if (!outcome) co_return talk.rejection(reply, "power");
  if (*outcome && talk.plan().sent_already) talk.knowledge().expect_silence();
  co_return std::move(*outcome);
}

}  // namespace panelfleet::panel
