// Whatever `probe` sends may reach a panel of any maker.

#include <gmock/gmock.h>

#include "profiles/catalog.hpp"
#include "protocol/parser.hpp"

namespace panelfleet::probe {
namespace {

using protocol::Bytes;
using protocol::Frame;
using protocol::Framing;
using ::testing::Each;
using ::testing::IsEmpty;

std::vector<const profiles::Profile*> profiles_of(const Framing& framing) {
  static const profiles::Catalog catalog = profiles::Catalog::load().value();
  std::vector<const profiles::Profile*> found = catalog.all();
  std::erase_if(found, [&](const auto* profile) { return profile->framing() != framing; });
  return found;
}

// What is sent to one monitor id, in order: the pings, and then all that `--dump` may ask.
std::vector<Bytes> requests_for(const Framing& framing, int id, bool every_read) {
  if (id < framing.min_monitor_id || id > framing.max_monitor_id) return {};
  std::vector<Frame> frames{probe_request(framing)};
  for (const profiles::Profile* profile : profiles_of(framing)) {
    for (const profiles::Read& read : profile->reads()) {
      const bool is_new = std::ranges::find(frames, read.request) == frames.end();
      if (every_read && read.safe_to_probe && is_new) frames.push_back(read.request);
    }
  }
  std::vector<Bytes> requests;
  for (Frame frame : frames) {
    frame.monitor_id = static_cast<uint8_t>(id);
    for (; frame.variant < framing.variants; ++frame.variant) {
      requests.push_back(encode(framing, frame));
    }
  }
  const std::string_view preamble = framing.probe.preamble;
  requests.front().insert(requests.front().begin(), preamble.begin(), preamble.end());
  return requests;
}

// The panels' side of every variant of every framing.
class Listeners {
 public:
  enum class Sets { of_a_profile, of_any_code };

  explicit Listeners(Sets counted, const Framing* absent = nullptr) : counted_(counted) {
    for (const Framing* framing : protocol::framings()) {
      if (framing != absent) families_.push_back(profiles_of(*framing));
    }
  }

  // A panel may lose step at any byte, so each is tried as the start of a frame.
  void hear(protocol::ByteView bytes) {
    for (const auto& family : families_) {
      const Framing& framing = family.front()->framing();
      for (uint8_t variant = 0; variant < framing.variants; ++variant) {
        for (auto rest = bytes; !rest.empty(); rest = rest.subspan(1)) {
          const protocol::Scan scan = framing.scan(rest, {.variant = variant});
          if (scan.found != protocol::Scan::Found::whole || !is_request(scan.frame)) continue;
          ++requests;
          if (!is_set(scan.frame, family)) continue;
          sets.push_back(fmt::format("{} {}: {}", framing.name, variant,
                                     protocol::to_hex(rest.first(scan.size))));
        }
      }
    }
  }

  size_t requests = 0;
  std::vector<std::string> sets;

 private:
  bool is_set(const Frame& frame, const std::vector<const profiles::Profile*>& family) const {
    if (family.front()->framing().marks_gets) return frame.kind == Frame::Kind::set;
    bool is_read = false;
    for (const profiles::Profile* profile : family) {
      is_read |= profile->find_read(frame) != nullptr;
      if (profile->is_selection(frame)) return true;
      for (const profiles::Setting& setting : profile->settings()) {
        if (setting.requested_by(frame)) return true;
      }
    }
    return counted_ == Sets::of_any_code && frame.kind == Frame::Kind::set && !is_read;
  }

  Sets counted_;
  std::vector<std::vector<const profiles::Profile*>> families_;
};

TEST(Safety, TheListenersKnowASetOfEachFraming) {
  for (const Framing* framing : protocol::framings()) {
    const profiles::Setting& power = *profiles_of(*framing).front()->find("power");
    Frame off = power.encode(text_value("OFF"), profiles::Medium::serial).value();
    for (; off.variant < framing->variants; ++off.variant) {
      Listeners listeners(Listeners::Sets::of_a_profile);
      listeners.hear(encode(*framing, off));
      EXPECT_THAT(listeners.sets, ::testing::Contains(::testing::StartsWith(
                                      fmt::format("{} {}", framing->name, off.variant))));
    }
  }
}

TEST(Safety, NoRequestIsASetToAnyPanel) {
  Listeners listeners(Listeners::Sets::of_any_code);
  size_t sent = 0;
  for (const Framing* framing : protocol::framings()) {
    for (int id = 0; id <= UINT8_MAX; ++id) {
      for (const Bytes& request : requests_for(*framing, id, true)) {
        listeners.hear(request);
        ++sent;
      }
    }
  }
  // The tail of some QX gets is a Philips's command 67, which is a read.
  EXPECT_THAT(listeners.sets, Each(::testing::MatchesRegex("sicp 0: 06 .. 00 67 .. 0D")));
  EXPECT_GE(listeners.requests, sent);
}

void append_requests(Bytes& stream, const Framing& framing, int id, bool every_read) {
  for (const Bytes& request : requests_for(framing, id, every_read)) {
    stream.insert(stream.end(), request.begin(), request.end());
  }
}

// These two are as to a panel that never gives up an unfinished frame, however long the pause.

TEST(Safety, NoSetFormsAcrossThePingsOfASearch) {
  Listeners listeners(Listeners::Sets::of_a_profile);
  for (const bool first_is_apart : {false, true}) {
    const auto framings = protocol::framings();
    Bytes stream;
    for (int id = 0; first_is_apart && id <= UINT8_MAX; ++id) {
      append_requests(stream, *framings.front(), id, false);
    }
    for (int id = 0; id <= UINT8_MAX; ++id) {
      for (const Framing* framing : framings.subspan(first_is_apart ? 1 : 0)) {
        append_requests(stream, *framing, id, false);
      }
    }
    listeners.hear(stream);
  }
  EXPECT_THAT(listeners.sets, IsEmpty());
  EXPECT_GT(listeners.requests, UINT8_MAX);
}

// Reads go only to a framing that has answered, so others hear them only if a line mixes makers.
TEST(Safety, AcrossAllReadsASetFormsOnlyForAPhilipsBehindALongChainOfAnotherMaker) {
  const auto sets_up_to = [](const Framing& framing, int last_id) {
    Bytes stream;
    for (int id = 0; id <= last_id; ++id) append_requests(stream, framing, id, true);
    Listeners others(Listeners::Sets::of_a_profile, &framing);
    others.hear(stream);
    return others.sets;
  };
  for (const Framing* framing : protocol::framings()) {
    SCOPED_TRACE(framing->name);
    EXPECT_THAT(sets_up_to(*framing, 12), IsEmpty());
    // Its frame has no header, and one in 256 runs of bytes passes its checksum.
    EXPECT_THAT(sets_up_to(*framing, UINT8_MAX), Each(::testing::StartsWith("sicp ")));
  }
}

}  // namespace
}  // namespace panelfleet::probe
