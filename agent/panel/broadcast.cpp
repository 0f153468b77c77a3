#include "panel/broadcast.hpp"

namespace panelfleet::panel {
namespace {

struct BroadcastSet {
  protocol::Frame frame;
  // For how long the panels must be left alone after it.
  Duration pause;
};

std::vector<BroadcastSet> sets_of(const Conversation& talk) {
  std::vector<BroadcastSet> sets;
  for (const auto& [setting, value] : talk.plan().assignments) {
    sets.push_back(
        {.frame = *setting->encode(value, talk.parts().medium()), .pause = setting->pause()});
  }
  if (const Power power = talk.plan().power; power != power_unknown) {
    sets.insert(
        is_dark(power) ? sets.end() : sets.begin(),
        {.frame = talk.power_frame(power), .pause = talk.parts().profile.find("power")->pause()});
  }
  return sets;
}

// Lets the other panels go on even if the sender leaves the inventory half way.
class BroadcastSender {
 public:
  explicit BroadcastSender(Broadcast& broadcast) : stage_(broadcast.stage) {
    stage_ = Broadcast::Stage::sending;
  }
  BroadcastSender(const BroadcastSender&) = delete;
  ~BroadcastSender() { stage_ = any_sent ? Broadcast::Stage::sent : Broadcast::Stage::failed; }

  bool any_sent = false;

 private:
  Broadcast::Stage& stage_;
};

}  // namespace

std::optional<profiles::Rejection> broadcast_rejection(const Plan& plan,
                                                       const profiles::Profile& profile) {
  const auto unsupported = [](const std::string& cause) {
    return profiles::Rejection{.outcome = v1::Result::UNSUPPORTED,
                               .detail = cause + "; send the command without broadcast"};
  };
  if (!profile.takes_broadcast()) return unsupported(profile.name() + " panels take no broadcast");
  for (const Assignment& assignment : plan.assignments) {
    if (assignment.setting->shares_frame()) {
      return unsupported(assignment.setting->name() + " shares its frame with other settings");
    }
  }
  return std::nullopt;
}

Task<bool> join_broadcast(Conversation& talk) {
  Broadcast& broadcast = *talk.plan().broadcast;
  const std::vector<BroadcastSet> sets = sets_of(talk);
  line::Station& station = talk.parts().station;
  if (broadcast.stage == Broadcast::Stage::waiting) {
    BroadcastSender sender(broadcast);
    for (const BroadcastSet& set : sets) {
      const line::Reply reply = co_await station.broadcast(set.frame, talk.plan().expires);
      if (!reply.sent()) break;
      sender.any_sent = true;
      if (set.pause > 0s && &set != &sets.back()) co_await talk.pause(set.pause);
    }
  }
  while (broadcast.stage == Broadcast::Stage::sending) co_await talk.pause(100ms);
  const bool sent = broadcast.stage == Broadcast::Stage::sent;
  if (sent && !sets.empty()) station.pause_until(talk.now() + sets.back().pause);
  co_return sent;
}

}  // namespace panelfleet::panel
