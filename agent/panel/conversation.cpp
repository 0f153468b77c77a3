#include "panel/conversation.hpp"

#include <array>

namespace panelfleet::panel {
namespace {

using line::Reply;

constexpr int max_attempts = 3;
// Some values, such as the source, take a moment to show.
constexpr std::array read_back_pauses{200ms, 800ms, 1500ms};

std::unexpected<profiles::Rejection> ended(v1::Result::Outcome outcome, std::string detail) {
  return std::unexpected(profiles::Rejection{.outcome = outcome, .detail = std::move(detail)});
}

}  // namespace

Conversation::Conversation(const Context& context, const profiles::Profile& profile,
                           line::Station& station, Knowledge& knowledge, const Plan& plan)
    : context_(context),
      profile_(profile),
      station_(station),
      knowledge_(knowledge),
      plan_(plan),
      sleeper_(context.clock) {}

profiles::Medium Conversation::medium() const {
  const bool lan = station_.line().address().kind == Address::Kind::lan;
  return lan ? profiles::Medium::lan : profiles::Medium::serial;
}

protocol::Frame Conversation::power_frame(Power power) const {
  return *profile_.find("power")->encode(power_value(power), medium());
}

Task<Reply> Conversation::send(protocol::Frame request) {
  Reply reply = co_await station_.ask(std::move(request), line::Priority::command, plan_.expires);
  if (reply.answered()) knowledge_.heard(plan_.cause);
  co_return reply;
}

Task<Reply> Conversation::send_until_answered(protocol::Frame request, bool repeatable) {
  for (int attempt = 1;; ++attempt) {
    Reply reply = co_await send(request);
    const bool may_retry = reply.outcome == Reply::Outcome::unsent ||
                           (reply.outcome == Reply::Outcome::unanswered && repeatable);
    if (!may_retry || station_.silent() || attempt == max_attempts) co_return reply;
  }
}

Task<Reply> Conversation::look(const profiles::Read& read, std::string_view cause) {
  Reply reply = co_await station_.ask(read.request, line::Priority::command);
  if (reply.answered()) knowledge_.heard(cause);
  if (reply.accepted()) knowledge_.learn(read, reply.frame.data, cause);
  co_return reply;
}

Task<Reply> Conversation::read_with_retry(const profiles::Read& read, std::string_view cause) {
  for (int attempt = 1;; ++attempt) {
    Reply reply = co_await look(read, cause);
    if (reply.answered() || station_.silent() || attempt == max_attempts) co_return reply;
  }
}

Task<Step> Conversation::get(const profiles::Setting& setting) {
  const Reply reply = co_await read_with_retry(*setting.read(), observed);
  auto value = reply.accepted() ? setting.decode(reply.frame.data) : std::nullopt;
  if (!value) co_return rejection(reply, setting.name());
  co_return Done{.value = std::move(*value), .verified = true};
}

Task<Step> Conversation::set(const Assignment& assignment) {
  const profiles::Setting& setting = *assignment.setting;
  if (plan_.sent_already && !setting.repeatable()) {
    co_return Done{.value = assignment.value, .verified = false};
  }

  Reply current;
  if (setting.shares_frame() || (plan_.sent_already && setting.read() != nullptr)) {
    current =
        co_await read_with_retry(*setting.read(), plan_.sent_already ? plan_.cause : observed);
    if (!current.accepted()) co_return rejection(current, setting.name());
    const auto value = setting.decode(current.frame.data);
    if (plan_.sent_already && value && same(*value, assignment.value)) {
      co_return Done{.value = *value, .verified = true};
    }
  }

  const auto request = setting.encode(assignment.value, medium(), current.frame.data);
  if (!request) co_return ended(v1::Result::REFUSED, request.error());
  const Reply reply = co_await send_until_answered(*request, setting.repeatable());
  if (reply.outcome == Reply::Outcome::unanswered && !setting.repeatable()) {
    co_return ended(v1::Result::UNREACHABLE,
                    fmt::format("{} was sent once and not acknowledged ({}); it may have worked, "
                                "so look before you send it again",
                                setting.name(), station_.last_error()));
  }
  if (!reply.sent() || reply.refused()) co_return rejection(reply, setting.name());

  Step step = Done{.value = assignment.value, .verified = false};
  if (setting.read() != nullptr) step = co_await read_back(assignment);
  // Without an acknowledgement, only a reading shows that it worked.
  if (!reply.accepted() && !(step && step->verified)) co_return rejection(reply, setting.name());
  co_return step;
}

Task<Step> Conversation::read_back(const Assignment& assignment) {
  const profiles::Setting& setting = *assignment.setting;
  for (size_t attempt = 0;; ++attempt) {
    const Reply reply = co_await read_with_retry(*setting.read(), plan_.cause);
    const auto value = reply.accepted() ? setting.decode(reply.frame.data) : std::nullopt;
    if (value && same(*value, assignment.value)) co_return Done{.value = *value, .verified = true};

    if (!value || !setting.reads_back(assignment.value)) {
      co_return Done{.value = assignment.value, .verified = false};
    }
    if (attempt == read_back_pauses.size()) {
      co_return mismatch(setting.name(), assignment.value, *value);
    }
    co_await pause(read_back_pauses.at(attempt));
  }
}

std::unexpected<profiles::Rejection> Conversation::rejection(const Reply& reply,
                                                             std::string_view name) const {
  if (reply.outcome == Reply::Outcome::expired) {
    return ended(v1::Result::EXPIRED,
                 fmt::format("its time ran out before {} could be sent; send it again", name));
  }
  if (reply.accepted()) {
    return ended(v1::Result::REFUSED,
                 fmt::format("the panel's report holds no {}; check that it is a {} panel", name,
                             profile_.name()));
  }
  const bool dark = is_dark(knowledge_.power());
  if (reply.refused()) {
    return ended(v1::Result::REFUSED,
                 fmt::format("the panel refused {} ({}); {}", name,
                             refusal_reason(profile_.framing(), reply.frame),
                             dark ? "it is off, so switch it on first"
                                  : "this model may lack it, or not allow it just now"));
  }
  return ended(v1::Result::UNREACHABLE,
               fmt::format("no answer about {} from {} ({}); {}", name,
                           to_string(station_.line().address()), station_.last_error(),
                           dark ? "the panel is off, so switch it on first"
                                : "check its mains, cable, address and monitor id"));
}

std::unexpected<profiles::Rejection> mismatch(std::string_view name, const Value& wanted,
                                              const Value& actual) {
  return ended(v1::Result::MISMATCH,
               fmt::format("the panel acknowledged {} {} and still reads {}; a lock or a mode in "
                           "its own menu may be in the way",
                           name, to_text(wanted), to_text(actual)));
}

}  // namespace panelfleet::panel
