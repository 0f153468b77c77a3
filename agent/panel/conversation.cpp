#include "panel/conversation.hpp"

#include <array>

namespace panelfleet::panel {
namespace {

using line::Reply;

// Some values, such as the source, take a moment to show.
constexpr std::array read_back_pauses{200ms, 800ms, 1500ms};

}  // namespace

protocol::Frame Conversation::power_frame(Power power) const {
  return *parts_.profile.find("power")->encode(power_value(power), parts_.medium());
}

Task<Reply> Conversation::read(const profiles::Read& read, std::string_view cause, int tries) {
  for (;;) {
    Reply reply;
    for (const protocol::Frame& step : read.steps) {
      reply = co_await parts_.station.ask(step, line::Priority::command);
      if (!reply.accepted()) break;
    }
    parts_.tracker.take_reply(read, reply, cause);
    if (const profiles::Read* check = parts_.tracker.power_check()) {
      const Reply checked = co_await parts_.station.ask(check->request, line::Priority::command);
      parts_.tracker.take_reply(*check, checked, cause);
    }
    parts_.tracker.take_silence(cause);
    if (reply.answered() || parts_.station.silent() || --tries == 0) co_return reply;
  }
}

Task<bool> Conversation::check_identity() {
  const Identifier& identifier = parts_.tracker.identifier();
  const profiles::Read* check = identifier.check();
  if (check == nullptr || identifier.identity().empty()) co_return true;
  const Reply reply = co_await read(*check, seen_at_panel, 1);
  co_return reply.sent();
}

Task<Reply> Conversation::send(protocol::Frame request) {
  const bool checked = co_await check_identity();
  if (!checked || barred()) co_return Reply();
  Reply reply =
      co_await parts_.station.ask(std::move(request), line::Priority::command, plan_.expires);
  if (reply.answered()) parts_.tracker.observe({.kind = Observation::Kind::answered}, plan_.cause);
  co_return reply;
}

Task<Reply> Conversation::send_until_answered(protocol::Frame request, bool repeatable) {
  bool went_out = false;
  for (int tries = 1;; ++tries) {
    Reply reply = co_await send(request);
    if (reply.outcome == Reply::Outcome::expired && went_out) {
      // An earlier try may have worked, so the value is still to be read back.
      co_return Reply{.outcome = Reply::Outcome::unanswered};
    }
    went_out |= reply.sent();
    const bool may_retry = (reply.outcome == Reply::Outcome::unsent && !barred()) ||
                           (reply.outcome == Reply::Outcome::unanswered && repeatable);
    if (!may_retry || parts_.station.silent() || tries == max_tries) co_return reply;
  }
}

Task<ValueResult> Conversation::get(const profiles::Setting& setting, std::string_view cause) {
  const Reply reply = co_await read(*setting.read(), cause);
  if (reply.answered()) co_await check_identity();
  const bool believed = reply.accepted() && !barred() && parts_.tracker.believes(*setting.read());
  auto value = believed ? setting.decode(reply.frame.data) : std::nullopt;
  if (!value) co_return std::unexpected(rejection(reply, setting.name()));
  // The profile's `off_while` may have overruled it.
  if (power_of(*value) == v1::PanelState::ON && setting.name() == "power" &&
      is_dark(parts_.tracker.power())) {
    value = power_value(parts_.tracker.power());
  }
  co_return KnownValue{.value = std::move(*value), .verified = true};
}

Task<ValueResult> Conversation::set(const Assignment& assignment, bool if_different) {
  const profiles::Setting& setting = *assignment.setting;
  const auto rejected = [&](const Reply& reply) {
    return std::unexpected(rejection(reply, setting.name()));
  };

  Reply current;
  if (setting.shares_frame() || (if_different && setting.read() != nullptr)) {
    current = co_await read(*setting.read(), plan_.broadcast ? plan_.cause : seen_at_panel);
    if (setting.shares_frame() ? !current.accepted() : !current.answered()) {
      co_return rejected(current);
    }
    const bool believed = current.accepted() && parts_.tracker.believes(*setting.read());
    const auto value = believed ? setting.decode(current.frame.data) : std::nullopt;
    if (if_different && value && same(*value, assignment.value) && !barred()) {
      co_return KnownValue{.value = *value, .verified = true};
    }
  }

  const auto request = setting.encode(assignment.value, parts_.medium(), current.frame.data);
  if (!request) {
    co_return std::unexpected(
        profiles::Rejection{.outcome = v1::Result::REFUSED, .detail = request.error()});
  }
  const Reply reply = co_await send_until_answered(*request, setting.repeatable());
  if (reply.outcome == Reply::Outcome::unanswered && !setting.repeatable()) {
    co_return std::unexpected(profiles::Rejection{
        .outcome = v1::Result::UNREACHABLE,
        .detail = fmt::format("{} was sent once and not acknowledged ({}); it may have worked, so "
                              "look before you send it again",
                              setting.name(), parts_.station.last_error())});
  }
  if (!reply.sent() || reply.refused()) co_return rejected(reply);
  parts_.station.pause_until(now() + setting.pause());

  ValueResult result = KnownValue{.value = assignment.value, .verified = false};
  if (setting.read() != nullptr) result = co_await read_back(assignment);
  // Without an acknowledgement, only a reading shows that it worked.
  if (!reply.accepted() && !(result && result->verified)) co_return rejected(reply);
  co_return result;
}

Task<ValueResult> Conversation::read_back(const Assignment& assignment) {
  const profiles::Setting& setting = *assignment.setting;
  for (size_t tries = 0;; ++tries) {
    const Reply reply = co_await read(*setting.read(), plan_.cause);
    const bool believed = reply.accepted() && parts_.tracker.believes(*setting.read());
    const auto value = believed ? setting.decode(reply.frame.data) : std::nullopt;
    if (value && same(*value, assignment.value)) {
      co_return KnownValue{.value = *value, .verified = true};
    }
    if (!value || !setting.reads_back(assignment.value)) {
      co_return KnownValue{.value = assignment.value, .verified = false};
    }
    if (tries == read_back_pauses.size()) {
      co_return std::unexpected(mismatch(setting.name(), assignment.value, *value));
    }
    co_await pause(read_back_pauses.at(tries));
  }
}

profiles::Rejection Conversation::rejection(const Reply& reply, std::string_view name) const {
  const std::string address = to_string(parts_.station.line().address());
  const bool dark = is_dark(parts_.tracker.power());
  if (barred()) {
    return {.outcome = v1::Result::REFUSED,
            .detail = fmt::format("another of the site's panels answers at {}; {}", address,
                                  wrong_panel_remedy),
            .can_force = true};
  }
  if (reply.outcome == Reply::Outcome::expired) {
    return {.outcome = v1::Result::EXPIRED,
            .detail = fmt::format("its time ran out before {} could be sent; send it again", name)};
  }
  if (reply.accepted()) {
    return {.outcome = v1::Result::REFUSED,
            .detail = fmt::format("the panel's report holds no {}; {}", name,
                                  dark ? "it is off, so switch it on first"
                                       : fmt::format("it cannot say just now, or is no {} panel",
                                                     parts_.profile.name()))};
  }
  if (reply.refused()) {
    return {.outcome = v1::Result::REFUSED,
            .detail = fmt::format("the panel refused {} ({}); {}", name,
                                  refusal_reason(parts_.profile.framing(), reply.frame),
                                  dark && name != "power"
                                      ? "it is off, so switch it on first"
                                      : "this model may lack it, or not allow it just now")};
  }
  return {.outcome = v1::Result::UNREACHABLE,
          .detail = fmt::format("no answer about {} from {} ({}); {}", name, address,
                                parts_.station.last_error(),
                                dark ? "the panel is off, so switch it on first"
                                     : "check its mains, cable, address and monitor id")};
}

profiles::Rejection mismatch(std::string_view name, const Value& wanted, const Value& actual) {
  return {.outcome = v1::Result::MISMATCH,
          .detail = fmt::format("the panel acknowledged {} {} and still reads {}; a lock or a mode "
                                "in its own menu may be in the way",
                                name, to_text(wanted), to_text(actual))};
}

}  // namespace panelfleet::panel
