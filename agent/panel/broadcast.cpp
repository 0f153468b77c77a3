#include "panel/broadcast.hpp"

namespace panelfleet::panel {
namespace {

std::vector<protocol::Frame> frames_of(const Conversation& talk) {
  std::vector<protocol::Frame> frames;
  for (const auto& [setting, value] : talk.plan().assignments) {
    frames.push_back(*setting->encode(value, talk.parts().medium()));
  }
  if (const Power power = talk.plan().power; power != power_unknown) {
    frames.insert(is_dark(power) ? frames.end() : frames.begin(), talk.power_frame(power));
  }
  return frames;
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
  if (broadcast.stage == Broadcast::Stage::waiting) {
    BroadcastSender sender(broadcast);
    const std::vector<protocol::Frame> frames = frames_of(talk);
    for (const protocol::Frame& frame : frames) {
      const line::Reply reply = co_await talk.parts().station.broadcast(frame, talk.plan().expires);
      if (!reply.sent()) break;
      sender.any_sent = true;
    }
  }
  while (broadcast.stage == Broadcast::Stage::sending) co_await talk.pause(100ms);
  co_return broadcast.stage == Broadcast::Stage::sent;
}

}  // namespace panelfleet::panel
